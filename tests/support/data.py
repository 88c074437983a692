"""Published data that lives beside the checkout and is not part of it."""

from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
DATA = ROOT.parent / "shared" / "data"


def shared(name):
    """The path of a reference file. Skips the test where it is absent."""
    path = DATA / name
    if not path.exists():
        pytest.skip(f"the reference file ../shared/data/{name} is not beside this checkout")
    return path
