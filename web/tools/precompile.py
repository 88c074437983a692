"""Turn the page's Python from source into bytecode. Runs under Pyodide; see precompile.js.

Pyodide keeps no bytecode between visits, and compiling is most of its start-up time.
"""

import base64
import hashlib
import marshal
import re
import sys
import zipfile
from collections.abc import Callable
from importlib import import_module
from importlib.util import MAGIC_NUMBER
from pathlib import Path

SOURCE = Path("/from")
TARGET = Path("/to")

# With what Pyodide itself starts with, these bring in the part of the standard library that the
# page uses. The rest stays source, which is smaller and still imports.
USED = ("micropip", "openpyxl", "csv", "statistics", "email.parser", "email.message")

# Tools for terminals, developers and network servers, which a page cannot use.
LEFT_OUT = re.compile(
    r"(_pyrepl|pydoc\w*|doctest|pdb|bdb|unittest|xmlrpc|wsgiref|imaplib|smtplib|ftplib|poplib"
    r"|mailbox|optparse|pickletools|http/(server|cookiejar)|logging/(config|handlers)"
    r"|_pydecimal|_pydatetime|_pyio|poolfold/(cli|__main__))[./]"
)


def compile_libraries() -> None:
    """Compile the third-party wheels and the used part of the standard library."""
    standard_library = next(Path(entry) for entry in sys.path if entry.endswith(".zip"))
    wheels = sorted(SOURCE.glob("*.whl"))
    sys.path += map(str, wheels)
    for name in USED:
        import_module(name)
    used = {getattr(module, "__file__", None) for module in list(sys.modules.values())}
    _compile_archive(
        standard_library,
        TARGET / "python_stdlib.zip",
        lambda name: f"{standard_library}/{name}" in used,
    )
    compile_package()


def compile_package() -> None:
    """Compile every wheel in the source folder."""
    for wheel in SOURCE.glob("*.whl"):
        _compile_archive(wheel, TARGET / wheel.name, lambda _: True)


def _compile_archive(source: Path, target: Path, wanted: Callable[[str], bool]) -> None:
    files = {}
    with zipfile.ZipFile(source) as archive:
        for name in archive.namelist():
            if LEFT_OUT.match(name):
                continue
            if name.endswith(".py") and wanted(name):
                files[name + "c"] = _bytecode(name, archive.read(name))
            else:
                files[name] = archive.read(name)
    for name in files:
        if name.endswith(".dist-info/RECORD"):
            files[name] = _record(files, name)
    with zipfile.ZipFile(target, "w") as archive:
        for name, content in files.items():
            # ZipInfo has a fixed date, so the same sources give the same file and the same hash.
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED, 9)


def _bytecode(name: str, source: bytes) -> bytes:
    # Level 2 drops docstrings and assertions. Pyodide reads its docstrings; we keep our assertions.
    level = 0 if name.startswith(("poolfold/", "pyodide/", "_pyodide/")) else 2
    code = compile(source, name, "exec", dont_inherit=True, optimize=level)
    return MAGIC_NUMBER + bytes(12) + marshal.dumps(code)


def _record(files: dict[str, bytes], own_name: str) -> bytes:
    lines = [f"{own_name},,\n"]
    for name, content in files.items():
        if name != own_name and not name.endswith("/"):
            digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=")
            lines.append(f"{name},sha256={digest.decode()},{len(content)}\n")
    return "".join(lines).encode()
