"""What a program built round lexfst needs beside the compilers. The commands take the same from here.

    error, warning, Source                   making diagnostics, and finding places for them
    printable, counted, listing, nearest     wording them
    Input                                    a source in memory, with a name
    source_of, decode_lines                  bytes -> text, as lexfst reads it
    read_bytes, read_chunks                  reading a file, with a clear error
    write_bytes, replacing                   writing a file whole or not at all
    is_compiled                              whether bytes are a saved net or rule set
    DIALECTS, LIMITS, WARNINGS, formats()    the names that options take
    processors                               how many `jobs` this machine can use

Importing this module loads no compiler.
"""

from lexfst._input import Input
from lexfst._stored import is_compiled
from lexfst.frontends import dialects
from lexfst.runtime.plumbing.diagnostics import (
    WARNINGS,
    Source,
    counted,
    error,
    listing,
    nearest,
    printable,
    warning,
)
from lexfst.runtime.plumbing.files import read_bytes, read_chunks, replacing, write_bytes
from lexfst.runtime.plumbing.limits import Limits
from lexfst.runtime.plumbing.text import decode_lines, source_of
from lexfst.runtime.plumbing.workers import processors

__all__ = [
    "DIALECTS",
    "LIMITS",
    "WARNINGS",
    "Input",
    "Source",
    "counted",
    "decode_lines",
    "error",
    "formats",
    "is_compiled",
    "listing",
    "nearest",
    "printable",
    "processors",
    "read_bytes",
    "read_chunks",
    "replacing",
    "source_of",
    "warning",
    "write_bytes",
]

DIALECTS = tuple(dialects.DIALECTS)
LIMITS = Limits._fields


def formats() -> tuple[str, ...]:
    """The formats that `save` writes."""
    from lexfst.compat.formats import FORMATS

    return (*FORMATS, "kimmo")
