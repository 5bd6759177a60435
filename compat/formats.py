"""Reading and writing every format.

`read` tells a file's format by its content. `FORMATS` lists the formats that can be written, and what each can
hold. Writing a net gives a warning for each thing that the format loses, such as weights.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from lexfst.compat import (
    att,
    foma,
    from_pynini,
    hfst_rules,
    hfst_stream,
    hfstol,
    kimmo,
    magic_numbers,
    prolog,
    sfst,
)
from lexfst.runtime.nets import openfst_files
from lexfst.runtime.nets.symbols import IDENTITY, RESERVED, UNKNOWN, flags_in, parse_flag
from lexfst.runtime.nets.transducer import Transducer
from lexfst.runtime.plumbing.binary import Reader
from lexfst.runtime.plumbing.diagnostics import Diagnostic, LexfstError, Place, error, listing, warning
from lexfst.runtime.plumbing.text import source_of
from lexfst.runtime.twolevel import rule_archive
from lexfst.runtime.twolevel.rules import RuleSystem

Stored = list[Transducer] | RuleSystem
_SOURCE = r"(?m)^[ \t]*(?:(?:LEXICON|Lexicon|Multichar_Symbols|Alphabet|ALPHABET|define|regex|read)\b|\$\S+\$\s*=)"


def read(name: str, data: bytes) -> Stored:
    nets = _read(name, data)
    return hfst_rules.rule_system(nets) if isinstance(nets, list) and hfst_rules.has_edges(nets) else nets


def _read(name: str, data: bytes) -> Stored:
    match magic_numbers.format_of(data):
        case "openfst":
            reader = Reader(name, data, "OpenFst")
            return [_from_openfst(openfst_files.read_raw(reader), reader)]
        case "far":
            reader = Reader(name, data, "OpenFst archive")
            entries = [(key, _from_openfst(raw, reader)) for key, raw in openfst_files.read_far(reader)]
            return rule_archive.rules_from(entries, reader) or [net._replace(name=key) for key, net in entries]
        case "hfst":
            return [net for net, _ in hfst_stream.read(name, data)]
        case "hfstol":
            return list(_each(Reader(name, data, "optimized-lookup"), hfstol.read))
        case "gzip":
            data = foma.inflate(Reader(name, data, "gzip"))
            return _read_text(name, data) if data.startswith(foma.GZIP_MAGIC) else _read(name, data)
        case "foma":
            return list(_each(Reader(name, data, "foma"), foma.read))
        case "sfst":
            return [sfst.read(Reader(name, data, "SFST"))]
        case "sfst-compact":
            return [sfst.read_compact(Reader(name, data, "SFST"))]
        case "sfst-low-memory":
            return [sfst.read_low_memory(Reader(name, data, "SFST"))]
    return _read_text(name, data)


def _each(reader: Reader, read_one: Callable[[Reader], Transducer]) -> Iterator[Transducer]:
    while reader.left:
        yield read_one(reader)


def _from_openfst(raw: openfst_files.RawFst, reader: Reader) -> Transducer:
    if raw.upper is not None and raw.lower is not None:
        return openfst_files.named(raw, reader)
    try:
        return from_pynini.from_file(raw)
    except LexfstError as failure:
        raise LexfstError(failure.diagnostics[0]._replace(place=Place(reader.name))) from None


def _read_text(name: str, data: bytes) -> list[Transducer]:
    if kind := magic_numbers.unreadable(data):
        raise error(f"this file is {kind.what}", Place(name), kind.hint)
    try:
        source = source_of(name, data)
    except LexfstError:
        if magic_numbers.format_of(data) in ("att", "prolog"):
            raise
        source = None
    if source and re.match(r"\s*(--\n|\d+\s)", source.text):
        return att.read(source)
    if source and re.match(r"(?:\s|[#%].*)*+network\(", source.text):
        return prolog.read(source)
    if source and re.search(_SOURCE, source.text):
        raise error(
            "this is a grammar's source, not a compiled net",
            Place(name),
            "Compile it first, as with lexfst build: see lexfst --help.",
        )
    hint = (
        "lexfst reads OpenFst, HFST, foma, SFST and AT&T files. Xerox's binary format is closed, so if this\n"
        "is such a file, compile its lexc and twolc sources again with lexfst."
    )
    what = "not a net in a known format" if data else "empty"
    raise error(f"this file is {what}", Place(name), hint)


class Format(NamedTuple):
    """How to write a format, and what it can hold."""

    write: Callable[[list[Transducer]], bytes]
    several: bool = False  # a file can hold several nets, and so a rule set
    weights: bool = True
    unknowns: bool = True
    alphabet: bool = True  # it keeps the symbols that are on no arc
    any_symbol: bool = True  # its tools read multi-character symbols other than <...>, and obey flags


def _sfst(write: Callable[[Transducer, str], bytes], encoding: str) -> Format:
    return Format(lambda nets: write(nets[0], encoding), weights=False, unknowns=False, any_symbol=False)


def _hfst(back_end: str) -> Format:
    def write(nets: list[Transducer]) -> bytes:
        return b"".join(hfst_stream.write(net, back_end) for net in nets)

    return Format(write, several=True, weights=hfst_stream.BACK_ENDS[back_end].weights)


def _att_for_foma(nets: list[Transducer]) -> bytes:
    foma.require_room(nets[0])
    return att.write(nets, att.FOMA)


FORMATS = {
    "openfst": Format(lambda nets: openfst_files.write_fst(nets[0])),
    "far": Format(lambda nets: openfst_files.write_far([(nets[0].name or "net", nets[0])])),
    "hfst": _hfst("openfst-tropical"),
    "hfst-foma": _hfst("foma"),
    "hfst-sfst": _hfst("sfst"),
    "hfstol": Format(lambda nets: hfst_stream.write(nets[0], "optimized-lookup-weighted")),
    "hfstol-unweighted": Format(
        lambda nets: hfst_stream.write(nets[0], "optimized-lookup-unweighted"), weights=False
    ),
    "foma": Format(foma.write, several=True, weights=False),
    "sfst": _sfst(sfst.write, "utf-8"),
    "sfst-compact": _sfst(sfst.write_compact, "utf-8"),
    "sfst-latin1": _sfst(sfst.write, "latin-1"),
    "sfst-compact-latin1": _sfst(sfst.write_compact, "latin-1"),
    "att": Format(lambda nets: att.write(nets, att.HFST), several=True, alphabet=False),
    "att-foma": Format(_att_for_foma, weights=False, alphabet=False),
    "att-lttoolbox": Format(lambda nets: att.write(nets, att.LTTOOLBOX), unknowns=False, any_symbol=False),
    "att-sfst": Format(lambda nets: att.write(nets, att.SFST), weights=False, unknowns=False, any_symbol=False),
    "prolog": Format(prolog.write, several=True),
}


def _format(name: str) -> Format:
    if name not in FORMATS:
        what = "PC-KIMMO tables hold rules, not a net" if name == "kimmo" else f"there is no format '{name}'"
        raise error(what, hint=f"Choose from {', '.join(FORMATS)}.")
    return FORMATS[name]


def write_net(net: Transducer, name: str) -> tuple[bytes, list[Diagnostic]]:
    return write_nets([net], name)


def write_nets(nets: Sequence[Transducer], name: str) -> tuple[bytes, list[Diagnostic]]:
    """The file, and a warning for each thing that it has lost."""
    if len(nets) != 1 and not _format(name).several:
        choices = ", ".join(other for other, format_ in FORMATS.items() if format_.several)
        raise error(f"the format {name} holds one net, not {len(nets)}", hint=f"Choose from {choices}.")
    fitted = [_fitted(net, name) for net in nets]
    losses = dict.fromkeys(loss for _, listed in fitted for loss in listed)
    data = _format(name).write([net for net, _ in fitted])
    return data, [warning("format-loss", f"the format {name} {loss}") for loss in losses]


def _fitted(net: Transducer, name: str) -> tuple[Transducer, list[str]]:
    """The net without what the format cannot hold, and a description of each loss.

    What the file keeps but the format's own tools would misread counts as a loss too.
    """
    format_, losses = _format(name), []
    if not format_.weights and net.graph.is_weighted():
        losses.append("has no weights, so they are dropped")
        net = net.unweighted().minimized()
    if not format_.unknowns and net.has_unknowns():
        losses.append("has no unknown symbol, so ? now matches only the symbols of the net")
        net = net._replace(
            graph=net.graph.relabelled(lambda *pair: [] if {UNKNOWN, IDENTITY} & {*pair} else [pair])
        )
    if not (format_.alphabet and format_.any_symbol):
        used = {side for pair in net.pairs() for side in pair}
        unused = [s for s in net.symbols if s not in used and s not in RESERVED and not parse_flag(s)]
        if not format_.alphabet and unused and net.has_unknowns():
            losses.append(f"has no alphabet, so ? will also match {listing(unused)}")
        odd = sorted(s for s in used if len(s) > 1 and s not in RESERVED and s[0] + s[-1] != "<>")
        if not format_.any_symbol and any(map(parse_flag, odd)):
            losses.append("has no flag diacritics, so they become text; --eliminate-flags compiles them away")
        if not format_.any_symbol and (odd := [symbol for symbol in odd if not parse_flag(symbol)]):
            losses.append(f"knows only <...> as symbols, so its tools take {listing(odd)} for characters")
    tests = [net.symbols[label] for label, flag in flags_in(net.symbols).items() if flag.operator == "E"]
    if tests and name.startswith("hfst"):
        losses.append(f"has no equality flags, so its tools take {listing(tests)} for text")
    return net if format_.unknowns else net.minimized(), losses


def write_rules(system: RuleSystem, name: str) -> tuple[bytes, list[Diagnostic]]:
    if name == "kimmo":
        loss = "the format kimmo has no unknown symbol, so the tables reject symbols outside the Alphabet"
        return kimmo.write(system), [warning("format-loss", loss)]
    if not _format(name).several:
        choices = ", ".join(["openfst", "kimmo", *(other for other, format_ in FORMATS.items() if format_.several)])
        raise error(
            f"the format {name} holds one net, not a rule set", hint=f"Compose first, or choose from {choices}."
        )
    return FORMATS[name].write(hfst_rules.rule_nets(system)), []
