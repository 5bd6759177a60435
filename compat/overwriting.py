"""Writing a result without destroying someone's work."""

import os
from collections.abc import Iterable
from contextlib import suppress

from lexfst.compat.loading import is_compiled
from lexfst.compat.source_kinds import kind_by_content, kind_by_name
from lexfst.runtime.plumbing.diagnostics import LexfstError, error
from lexfst.runtime.plumbing.files import StrPath, same_file

_HEAD = 1 << 16


def protect(output: StrPath, inputs: Iterable[StrPath] = (), *, compiled_too: bool = False) -> None:
    """Raise if writing `output` would replace one of the `inputs`, or any file that is plainly a grammar.

    A compiled input may be replaced by what is made from it, unless `compiled_too`.
    """
    head = b""
    with suppress(OSError, ValueError):
        if os.path.isfile(output):
            with open(output, "rb") as stream:
                head = stream.read(_HEAD)
    if not head or (is_compiled(head) and not compiled_too):
        return
    if any(same_file(output, path) for path in inputs):
        raise error(f"'{output}' is one of the sources, and would be lost", hint="Name another output file.")
    if _is_source(os.fspath(output), head):
        raise error(f"'{output}' is a source file, and would be lost", hint="Name another, or remove it first.")


def _is_source(name: str, head: bytes) -> bool:
    """Whether both the name and the content show that the file is a source.

    It is read as Latin-1 whatever its encoding, since the keywords that show a language are ASCII.
    """
    with suppress(LexfstError):
        return kind_by_content(name, head, "latin1") == kind_by_name(name) != "unknown"
    return False
