"""What was once public stays so. Run this file to add new names to public-surface.txt."""

import dataclasses
import inspect
import typing
from importlib import import_module
from pathlib import Path

import poolfold
from poolfold.cli.main import _parser

LISTED = Path(__file__).with_name("public-surface.txt")


def members(kind):
    fields = (
        [each.name for each in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    )
    return sorted({name for name in (*fields, *vars(kind)) if not name.startswith("_")})


def arguments(function):
    """A positional argument is listed with its place, since callers rely on that too."""
    for place, each in enumerate(inspect.signature(function).parameters.values()):
        yield f"{place}:{each.name}" if each.kind is each.POSITIONAL_OR_KEYWORD else each.name


def result_type(function):
    returned = function.__annotations__.get("return")
    if isinstance(returned, str):
        returned = getattr(import_module(function.__module__), returned, None)
    return returned if isinstance(returned, type) and not typing.get_origin(returned) else None


def surface():
    found = {"poolfold": list(poolfold.__all__)}
    for name in set(poolfold.__all__) - {"InputError"}:
        public = getattr(poolfold, name)
        found[f"{name}()"] = list(arguments(public))
        if kind := public if isinstance(public, type) else result_type(public):
            found[f"{name}."] = members(kind)
    [commands] = _parser()._subparsers._group_actions
    for name, command in commands.choices.items():
        flags = [flag for action in command._actions for flag in action.option_strings]
        found[f"poolfold-{name}"] = sorted(set(flags) - {"-h", "--help"})
    return found


def listed():
    return {owner: names for owner, *names in map(str.split, LISTED.read_text().splitlines())}


def difference(these, those):
    pairs = ((owner, name) for owner, names in these.items() for name in names)
    return [f"{owner} {name}" for owner, name in pairs if name not in those.get(owner, ())]


def test_nothing_public_is_gone():
    assert difference(listed(), surface()) == []


def test_nothing_becomes_public_by_accident():
    assert difference(surface(), listed()) == []


if __name__ == "__main__":
    assert difference(listed(), surface()) == []
    lines = (" ".join([owner, *names]) for owner, names in sorted(surface().items()))
    LISTED.write_text("\n".join(lines) + "\n")
