"""Writing the stand-ins into a folder."""

import os
import shlex
import shutil
import sys
from pathlib import Path

from lexfst.cli.shims import HFST_VERSION, dispatch
from lexfst.cli.shims.verifying.verdicts import FOLDER, Record
from lexfst.support import error, write_bytes

COMMANDS = dict(dispatch.commands())
_MARK = "# A stand-in written by `lexfst shims`.\n"
_START = f"#!/bin/sh\n{_MARK}"
# A file for pkg-config. It has no compiler or linker flags: configure scripts only check that HFST is there.
_PACKAGE = f"{_MARK}Name: hfst\nDescription: lexfst's stand-ins for HFST's commands\nVersion: {HFST_VERSION}\n"
_PACKAGE_FILE = "pkgconfig/hfst.pc"


def _script(name: str) -> str:
    """-P keeps the working folder off the import path, so that a project's files cannot pose as modules."""
    python, courier = shlex.quote(sys.executable), shlex.quote(str(Path(__file__).parent / "courier"))
    return (
        f"{_START}"
        f'if [ -n "$MAKELEVEL" ] && [ "$LEXFST_RESIDENT" != 0 ] && [ -x {courier} ]; then\n'
        f'    exec {courier} {python} {name} "$@"\n'
        "fi\n"
        f'exec {python} -P -m lexfst.cli.shims {name} "$@"\n'
    )


def _verifying_script(name: str, real: Path, folder: Path) -> str:
    start = [sys.executable, "-P", "-m", "lexfst.cli.shims.verifying", str(folder.absolute()), str(real), name]
    return f'{_START}exec {shlex.join(start)} "$@"\n'


def _is_ours(path: Path) -> bool:
    try:
        with path.open("rb") as stream:
            return stream.read(len(_START)).startswith((_START.encode(), _MARK.encode()))
    except OSError:
        return False


def _real_command(name: str) -> Path | None:
    """The first of that name on PATH that is no stand-in."""
    found = (shutil.which(name, path=folder) for folder in os.get_exec_path())
    return next((Path(path).absolute() for path in found if path and not _is_ours(Path(path))), None)


def _write(folder: Path, scripts: dict[str, str]) -> None:
    """A file that is not a stand-in is never replaced, and a stand-in that is not among these is removed."""
    for path in (folder / name for name in [*COMMANDS, _PACKAGE_FILE]):
        if path.is_symlink() or (path.exists() and not _is_ours(path)):
            raise error(
                f"'{path}' exists and is not one of lexfst's stand-ins", hint="Choose a folder of their own."
            )
    (folder / _PACKAGE_FILE).parent.mkdir(parents=True, exist_ok=True)
    write_bytes(folder / _PACKAGE_FILE, _PACKAGE.encode())
    for name in COMMANDS:
        if name in scripts:
            write_bytes(folder / name, scripts[name].encode("utf-8", "surrogateescape"))
            (folder / name).chmod(0o755)
        else:
            (folder / name).unlink(missing_ok=True)


def install(folder: Path) -> list[str]:
    """Write every stand-in. Returns their names."""
    _write(folder, {name: _script(name) for name in COMMANDS})
    return list(COMMANDS)


def install_verifying(folder: Path) -> list[str]:
    """Write a verifying stand-in for each command whose real tool is on PATH. Returns their names.

    The record of earlier calls is cleared.
    """
    found = {name: real for name in COMMANDS if (real := _real_command(name))}
    if not found:
        raise error(
            "none of HFST's, foma's or SFST's commands is on PATH, so there is nothing to verify against",
            hint="Install the tools that your build uses, or leave out --verify.",
        )
    _write(folder, {name: _verifying_script(name, real, folder) for name, real in found.items()})
    (folder / FOLDER).mkdir(exist_ok=True)
    for record in Record.all_in(folder):
        record.remove()
    return list(found)
