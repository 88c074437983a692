import json
from types import SimpleNamespace

import pytest
from hypothesis import HealthCheck, settings

from poolfold.cli.main import main

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture
def cli(capsys):
    """Runs the command in this process; gives its status, out, err and, with --json, data."""

    def run(*arguments):
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
        out, err = capsys.readouterr()
        data = json.loads(out) if status == 0 and "--json" in arguments else None
        return SimpleNamespace(status=status, out=out, err=err, data=data)

    return run


@pytest.fixture(scope="session")
def browser():
    """Chromium, as a Playwright browser."""
    from support.site import chromium

    with chromium() as launched:
        yield launched


@pytest.fixture(scope="session")
def wasm(browser):
    """``wasm.call(function, *arguments)`` runs a helper function under Pyodide."""
    from support.wasm import WasmPython

    with WasmPython(browser) as python:
        yield python
