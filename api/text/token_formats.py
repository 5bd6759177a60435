"""The formats of `lexfst analyse`.

Text repeats its words, so a format works in two steps. `token` and `blank` make the part of the output that depends
on a piece of text alone, and that is remembered. `joined` then adds what depends on its place.
"""

import json
import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from operator import itemgetter

from lexfst.compat.streams.apertium import ESCAPES
from lexfst.runtime.nets.analysis_parts import AnalysisSplitter, Part, bare
from lexfst.runtime.nets.word_matching import is_letter
from lexfst.text.tokens import Reading

Piece = tuple[str, bytes | None]  # a token's or a blank's text, and its output; None for a blank that has none
Readings = Sequence[Reading]

_CONTROLS = str.maketrans(dict.fromkeys("\t\n\r\v\f\x1c\x1d\x1e\x85\u2028\u2029", " "))  # these would end a field
_APERTIUM_TAG = r"<[^<>^$/\\\s]+>"
_NEEDS_NO_ESCAPE = re.compile(rf"(?:[\w+ -]++|{_APERTIUM_TAG})*+")
_as_json = json.JSONEncoder(ensure_ascii=False).encode
_SENTENCE_ENDS = frozenset(".!?…。！？।؟։")
_UNIVERSAL_TAGS = {
    name: universal
    for universal, names in {
        "ADJ": "a adj",
        "ADP": "adp po post pr prep",
        "ADV": "adv",
        "AUX": "aux cop vaux",
        "CCONJ": "cc cnjcoo",
        "DET": "det",
        "INTJ": "ij interj",
        "NOUN": "n nn noun",
        "NUM": "num",
        "PART": "part pcle",
        "PRON": "prn pron",
        "PROPN": "np prop",
        "PUNCT": "clb cm punct sent",
        "SCONJ": "cnjsub cs",
        "VERB": "v vblex verb",
    }.items()
    for name in names.split()
}


def _one_line(text: str) -> str:
    return text if text.isprintable() else text.translate(_CONTROLS)


class TextFormat:
    """As `lexfst lookup` prints. `name` is that of the file, if the output should have it."""

    def __init__(self, splitter: AnalysisSplitter, name: str) -> None:
        self.splitter = splitter
        self.name = name

    def token(self, text: str, readings: Readings) -> str:
        form = _one_line(text)
        lines = [f"{form}\t{_one_line(x.analysis)}\t{x.weight:.6f}\n" for x in readings]
        return "".join(lines or [f"{form}\t{form}+?\tinf\n"]) + "\n"

    def blank(self, text: str) -> str | None:
        return ""

    def joined(self, pieces: list[Piece], start: int) -> bytes:
        """`start` is the offset of the first piece in its file."""
        return b"".join(map(itemgetter(1), pieces))


class JsonFormat(TextFormat):
    def token(self, text: str, readings: Readings) -> str:
        """The object, with a place for each offset. JSON has no raw NUL."""
        analyses = [
            {"analysis": x.analysis, "weight": round(x.weight, 6), **({"tag": x.tag} if x.tag else {})}
            for x in readings
        ]
        shown = list(map(_as_json, (text, analyses, self.name)))
        line = f'{{"text": {shown[0]}, "start": \0, "end": \0, "analyses": {shown[1]}, "file": {shown[2]}}}\n'
        return line.replace("%", "%%").replace("\0", "%d")

    def blank(self, text: str) -> str | None:
        return None

    def joined(self, pieces: list[Piece], start: int) -> bytes:
        lines = []
        for text, line in pieces:
            end = start + len(text)
            if line is not None:
                lines.append(line % (start, end))
            start = end
        return b"".join(lines)


class CgFormat(TextFormat):
    """Constraint Grammar's cohorts. A compound's last part is the reading, and the others are subreadings."""

    def token(self, text: str, readings: Readings) -> str:
        lines = [f'"<{_one_line(text)}>"']
        for reading in readings:
            parts = self.splitter.parts(reading.analysis)
            weight = f" <W:{reading.weight:g}>" if reading.weight else ""
            lines += [
                "\t" * depth + _cg_part(part) + weight * (depth == 1) for depth, part in enumerate(parts[::-1], 1)
            ]
        return "\n".join(lines if readings else [*lines, "\t" + _cg_part(Part(text, ["?"]))]) + "\n"


def _cg_part(part: Part) -> str:
    lemma = _one_line(part.lemma).replace("\\", "\\\\").replace('"', '\\"')
    return " ".join([f'"{lemma}"', *map(_tag_name, part.tags)])


@lru_cache(10_000)
def _tag_name(tag: str) -> str:
    return re.sub(r"\s", "_", bare(tag))


class ApertiumFormat(TextFormat):
    """Punctuation that the net lacks stays outside the units, as with lt-proc."""

    def token(self, text: str, readings: Readings) -> str:
        form = text if text.isalnum() else text.translate(ESCAPES)
        if not readings:
            return f"^{form}/*{form}$" if any(map(is_letter, text)) else form
        return f"^{form}/{'/'.join(self._escaped(reading.analysis) for reading in readings)}$"

    def _escaped(self, analysis: str) -> str:
        if _NEEDS_NO_ESCAPE.fullmatch(analysis):
            return analysis
        pieces = re.split(f"({_APERTIUM_TAG})", analysis)
        return "".join(piece if number % 2 else piece.translate(ESCAPES) for number, piece in enumerate(pieces))

    def blank(self, text: str) -> str | None:
        return text


class ConlluFormat(TextFormat):
    """The lightest analysis fills the columns, and MISC has them all.

    A sentence ends with its line, or at a blank after a full stop or the like. Its id is its file and its offset.
    """

    def token(self, text: str, readings: Readings) -> str:
        """The columns from FORM to MISC."""
        lemma, tags = "", list[str]()
        if readings:
            parts = self.splitter.parts(readings[0].analysis)
            lemma, tags = (
                "#".join(part.lemma for part in parts),
                [_tag_name(x) for part in parts for x in part.tags],
            )
        known = [_UNIVERSAL_TAGS[tag.lower()] for tag in tags if tag.lower() in _UNIVERSAL_TAGS]
        universal = "PROPN" if known[:2] == ["NOUN", "PROPN"] else "".join(known[:1])
        universal = universal or ("X" if any(map(is_letter, text)) else "PUNCT")
        listed = ",".join(re.sub(r"[%|,\s]", lambda x: f"%{ord(x[0]):02X}", y.analysis) for y in readings)
        columns = [text, lemma, universal, "|".join(tags), "", "", "", ""]
        return "\t".join([*(_one_line(x) or "_" for x in columns), f"Analyses={listed}" if listed else "_"])

    def blank(self, text: str) -> str | None:
        return None

    def joined(self, pieces: list[Piece], start: int) -> bytes:
        lines, name = [], re.sub(r"\s", "_", self.name)
        for offset, sentence in _sentences(pieces, start):
            text = _one_line("".join(text for text, _ in sentence)).strip()
            lines.append(f"# sent_id = {name}:{offset}\n# text = {text}\n".encode("utf-8", "replace"))
            number = 0
            for (_, columns), (_, following) in zip(sentence, [*sentence[1:], ("", None)], strict=True):
                if columns is not None:
                    number += 1
                    if following is not None:
                        columns = (columns[:-1] if columns.endswith(b"\t_") else columns + b"|") + b"SpaceAfter=No"
                    lines.append(b"%d\t%b\n" % (number, columns))
            lines.append(b"\n")
        return b"".join(lines)


def _sentences(pieces: list[Piece], start: int) -> Iterator[tuple[int, list[Piece]]]:
    """Each with its offset. A sentence starts with a token."""
    sentence: list[Piece] = []
    offset, may_end = start, False
    for text, columns in pieces:
        if columns is not None:
            offset = offset if sentence else start
            may_end = _SENTENCE_ENDS.issuperset(text) or (may_end and not any(map(is_letter, text)))
            sentence.append((text, columns))
        elif sentence and (may_end or "\n" in text):
            yield offset, sentence
            sentence, may_end = [], False
        elif sentence:
            sentence.append((text, columns))
        start += len(text)
    if sentence:
        yield offset, sentence


FORMATS = {
    "text": TextFormat,
    "json": JsonFormat,
    "cg": CgFormat,
    "apertium": ApertiumFormat,
    "conllu": ConlluFormat,
}
