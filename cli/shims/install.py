"""Writing the stand-ins into a folder."""

import shlex
import sys
from pathlib import Path

from lexfst.cli.shims import table
from lexfst.support import error, write_bytes

COMMANDS = dict(table.commands())
_START = "#!/bin/sh\n# A stand-in written by `lexfst shims`.\n"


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


def install(folder: Path) -> list[str]:
    """Returns their names. A file that is not such a stand-in is never replaced."""
    for path in (folder / name for name in COMMANDS):
        if path.is_symlink() or (path.exists() and not path.read_bytes().startswith(_START.encode())):
            raise error(
                f"'{path}' exists and is not one of lexfst's stand-ins", hint="Choose a folder of their own."
            )
    folder.mkdir(parents=True, exist_ok=True)
    for name in COMMANDS:
        write_bytes(folder / name, _script(name).encode("utf-8", "surrogateescape"))
        (folder / name).chmod(0o755)
    return list(COMMANDS)
