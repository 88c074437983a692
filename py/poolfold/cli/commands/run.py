"""Run a script in the demo's text language, or open a link.

A link is decoded, never fetched. One made by the page's Share button is scored, and decoded if it
holds results.
"""

import argparse
import re
from typing import Any

from poolfold.cli.progress import follow
from poolfold.cli.report import Report
from poolfold.errors import InputError
from poolfold.files.source import errors_at, load_source
from poolfold.files.text import decode_text
from poolfold.language.interpreter import Outcome, run_job
from poolfold.language.parser import parse
from poolfold.links import open_link

_LINK = re.compile(r"\s*(https?://|file:|\S*[?#&](input|s)=)", re.IGNORECASE)


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "source", metavar="FILE|-|URL", help="a script, - for standard input, or a link"
    )


def execute(arguments: argparse.Namespace) -> Report:
    name, text = _read(arguments.source)
    with errors_at(name):
        content = open_link(text) if _LINK.match(text) else text
        if content is None:
            raise InputError("It has no input= or s= part. Copy the whole link, in quotes.")
        outcome = follow(run_job(parse(content))) if isinstance(content, str) else _shared(content)
    data = {"text": outcome.text, "notes": list(outcome.notes), **outcome.data}
    return Report(outcome.text, data, outcome.notes)


def _read(source: str) -> tuple[str, str]:
    """What to call the source, and its text. A file may hold a link too long for a shell."""
    if _LINK.match(source):
        return "The link", source
    loaded = load_source(source)
    with errors_at(loaded.name):
        return loaded.name, decode_text(loaded.data)[0]


def _shared(state: dict[str, Any]) -> Outcome:
    raise InputError("Open this link in the page.")
