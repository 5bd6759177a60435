"""Helpers for programs that are built on lexfst. lexfst's own commands use them too.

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

from lexfst import _public_names

__all__, __getattr__ = _public_names.from_stub(__name__, __file__)


def __dir__() -> list[str]:
    return __all__
