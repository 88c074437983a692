"""The Python declarations of the core's exports match the C++ definitions."""

import pkgutil
import re
from importlib import import_module

import poolfold
from poolfold.core.binding import Export
from support.data import ROOT


def defined():
    source = "".join(path.read_text() for path in (ROOT / "cpp" / "abi").glob("*.cpp"))
    found = re.findall(r"PF_EXPORT\s+(\S+)\s+(pf_\w+)\(([^)]*)\)", source)
    return {
        name: [returns, *(" ".join(each.split()[:-1]) for each in parameters.split(",") if each)]
        for returns, name, parameters in found
    }


def declared():
    modules = [
        import_module(found.name) for found in pkgutil.walk_packages(poolfold.__path__, "poolfold.")
    ]
    return {
        export.name: [kind.value for kind in (export.returns, *export.parameters)]
        for module in modules
        for export in vars(module).values()
        if isinstance(export, Export)
    }


def test_declarations_match_definitions():
    in_core = defined()
    del in_core["pf_allocate"], in_core["pf_free"]
    assert declared() == in_core
