"""Writing the stand-ins into a folder."""

import shlex
import sys
from pathlib import Path

from lexfst.cli.shims import table
from lexfst.support import error, write_bytes

_START = "#!/bin/sh\n# A stand-in written by `lexfst shims`.\n"


def install(folder: Path) -> list[str]:
    """Returns their names. A file that is not such a stand-in is never replaced."""
    names = sorted(name for name, _ in table.commands())
    for path in (folder / name for name in names):
        if path.is_symlink() or (path.exists() and not path.read_bytes().startswith(_START.encode())):
            raise error(
                f"'{path}' exists and is not one of lexfst's stand-ins", hint="Choose a folder of their own."
            )
    folder.mkdir(parents=True, exist_ok=True)
    for name in names:
        # -P keeps the working folder off the import path, so that a project's files cannot pose as modules.
        script = f'{_START}exec {shlex.quote(sys.executable)} -P -m lexfst.cli.shims {name} "$@"\n'
        write_bytes(folder / name, script.encode("utf-8", "surrogateescape"))
        (folder / name).chmod(0o755)
    return names
