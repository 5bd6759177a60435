"""What a program built round lexfst needs beside the compilers. The commands take the same from here.

    error, warning, Source                   making diagnostics, and finding places for them
    printable, counted, listing, nearest     wording them
    ranked                                   putting them in the order in which a user should read them
    Input                                    a source in memory, with a name
    source_of, decode_lines                  bytes -> text, as lexfst reads it
    read_bytes, read_chunks                  reading a file, with a clear error
    write_bytes, replacing, protect          writing a file whole or not at all, and not over a source
    kind_of, kind_by_name, is_compiled       what a file holds
    DIALECTS, ENGINES, LIMITS, WARNINGS      the names that options take; formats() has those of formats
    processors                               how many `jobs` this machine can use

Each name is imported on first use, and none loads a compiler.
"""

from typing import TYPE_CHECKING

from lexfst._lazy import fetch as _fetch

if TYPE_CHECKING:
    from lexfst._choices import DIALECTS, ENGINES, LIMITS, formats
    from lexfst._input import Input
    from lexfst._kinds import kind_by_name, kind_of
    from lexfst._outputs import protect
    from lexfst._stored import is_compiled
    from lexfst.runtime.plumbing.diagnostics import (
        WARNINGS,
        Source,
        counted,
        error,
        listing,
        nearest,
        printable,
        ranked,
        warning,
    )
    from lexfst.runtime.plumbing.files import read_bytes, read_chunks, replacing, write_bytes
    from lexfst.runtime.plumbing.text import decode_lines, source_of
    from lexfst.runtime.plumbing.workers import processors

__all__ = [
    "DIALECTS",
    "ENGINES",
    "LIMITS",
    "WARNINGS",
    "Input",
    "Source",
    "counted",
    "decode_lines",
    "error",
    "formats",
    "is_compiled",
    "kind_by_name",
    "kind_of",
    "listing",
    "nearest",
    "printable",
    "processors",
    "protect",
    "ranked",
    "read_bytes",
    "read_chunks",
    "replacing",
    "source_of",
    "warning",
    "write_bytes",
]

_HOMES = {
    "_choices": "DIALECTS ENGINES LIMITS formats",
    "_input": "Input",
    "_kinds": "kind_by_name kind_of",
    "_outputs": "protect",
    "_stored": "is_compiled",
    "runtime.plumbing.diagnostics": "WARNINGS Source counted error listing nearest printable ranked warning",
    "runtime.plumbing.files": "read_bytes read_chunks replacing write_bytes",
    "runtime.plumbing.text": "decode_lines source_of",
    "runtime.plumbing.workers": "processors",
}

if not TYPE_CHECKING:

    def __getattr__(name):
        return _fetch(__name__, _HOMES, name)

    def __dir__():
        return __all__
