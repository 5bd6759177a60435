"""Writing a paradigm as text, CSV, JSON or HTML. Lemmas, tags and forms are users' text, and stay text in each."""

import csv
import io
import json
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from html import escape
from itertools import zip_longest
from typing import NamedTuple

from lexfst.runtime.nets.analysis_parts import bare
from lexfst.runtime.nets.paradigms import Analysis
from lexfst.runtime.plumbing.diagnostics import counted, printable
from lexfst.text.paradigm_layout import Table, Tags, tables_of

_NO_FORM = "–"
_WIDEST_TABLE = 100  # characters
_STYLE = """
:root { color-scheme: light dark; --line: #8884; --soft: #8881; --accent: light-dark(#1f5f8b, #8cc4ec); }
body { font: 16px/1.45 system-ui, sans-serif; margin: 2rem auto; max-width: 90rem; padding: 0 1.5rem; }
h1 { font-size: 2.2rem; margin: 0; }
p { margin: 0.3rem 0 0; opacity: 0.75; }
main { display: flex; flex-wrap: wrap; align-items: flex-start; gap: 1.5rem; margin-top: 1.8rem; }
section { border: 1px solid var(--line); border-radius: 8px; max-width: 100%; overflow-x: auto; }
table { border-collapse: collapse; }
caption { background: var(--soft); color: var(--accent); font-weight: 600; padding: 0.5rem 0.9rem; }
caption { text-align: start; white-space: nowrap; }
th, td { border-top: 1px solid var(--line); padding: 0.3rem 0.9rem; text-align: start; vertical-align: baseline; }
th { color: var(--accent); font-size: 0.85rem; font-weight: 500; white-space: nowrap; }
td { white-space: pre; }
td.none { opacity: 0.4; }
tbody tr:hover { background: var(--soft); }
"""


class Contents(NamedTuple):
    lemma: str
    forms: Mapping[str, list[str]]  # of each analysis
    analyses: Mapping[str, Analysis]  # by their text
    left_out: Sequence[str]
    note: str

    def tags(self, text: str) -> Tags:
        return self.analyses[text].before + self.analyses[text].after

    def tables(self) -> Iterator[tuple[Table, list[list[list[str]]]]]:
        """Each table, with the analyses of each of its cells."""
        analyses: dict[Tags, list[str]] = {}
        for text, before, after in self.analyses.values():
            analyses.setdefault(after + before, []).append(text)  # so that the part of speech comes first
        for table in tables_of(list(analyses)):
            yield table, [[[] if cell is None else analyses[cell] for cell in cells] for _, cells in table.rows]

    def in_order(self) -> list[str]:
        """The analyses as the tables have them, column by column."""
        return [
            x for _, rows in self.tables() for column in zip(*rows, strict=True) for cell in column for x in cell
        ]

    def forms_of(self, analyses: list[str]) -> list[str]:
        return list(dict.fromkeys(form for analysis in analyses for form in self.forms[analysis]))

    def title(self, table: Table) -> str:
        return " ".join(filter(None, [self.lemma, _names(tag for tag in table.title if tag not in self.lemma)]))


def _names(tags: Iterable[str]) -> str:
    return " ".join(bare(tag) for tag in tags if tag)


def _text(contents: Contents) -> str:
    """A cell's forms stand side by side, or below each other if the table would be too wide."""
    blocks = []
    for table, rows in contents.tables():
        head = [["", *(_names([tag]) for tag in table.columns)]] if any(table.columns) else []
        wide, narrow = list(head), list(head)
        for (label, _), cells in zip(table.rows, rows, strict=True):
            forms = [contents.forms_of(cell) or [_NO_FORM] for cell in cells]
            wide.append([_names(label), *map(", ".join, forms)])
            narrow += map(list, zip_longest([_names(label)], *forms, fillvalue=""))
        lines = list(_aligned(wide))
        lines = lines if max(map(len, lines)) <= _WIDEST_TABLE else list(_aligned(narrow))
        blocks.append("\n".join([printable(contents.title(table)), *lines]) + "\n")
    return "\n".join([*blocks, *([f"{printable(contents.note)}\n"] if contents.note else [])])


def _aligned(lines: list[list[str]]) -> Iterator[str]:
    shown = [list(map(printable, line)) for line in lines]
    widths = [max(map(_width, column)) for column in zip(*shown, strict=True)]
    for line in shown:
        cells = (cell + " " * (width - _width(cell)) for cell, width in zip(line, widths, strict=True) if width)
        yield f"  {'   '.join(cells)}".rstrip()


def _width(text: str) -> int:
    """In the columns of a terminal."""
    if text.isascii():
        return len(text)
    seen = (char for char in text if unicodedata.category(char) not in ("Mn", "Me", "Cf"))
    return sum(1 + (unicodedata.east_asian_width(char) in "WF") for char in seen)


def _csv(contents: Contents) -> str:
    """A line for each form."""
    text = io.StringIO()
    lines = csv.writer(text, lineterminator="\r\n")
    lines.writerow(["analysis", "tags", "form"])
    for analysis in contents.in_order():
        for form in contents.forms[analysis]:
            lines.writerow(map(_no_formula, (analysis, _names(contents.tags(analysis)), form)))
    return text.getvalue()


def _no_formula(cell: str) -> str:
    """A spreadsheet runs a cell that starts with one of these signs, unless an apostrophe comes first."""
    return f"'{cell}" if cell.lstrip(" ").startswith(("=", "+", "-", "@", "\t", "\r", "\n")) else cell


def _json(contents: Contents) -> str:
    analyses = [
        {"analysis": analysis, "tags": contents.tags(analysis), "forms": contents.forms[analysis]}
        for analysis in contents.in_order()
    ]
    whole = {"lemma": contents.lemma, "analyses": analyses, "left_out": contents.left_out, "note": contents.note}
    return json.dumps(whole, ensure_ascii=False, indent=1) + "\n"


def html_tables(contents: Contents) -> str:
    sections = []
    for table, rows in contents.tables():
        lines = [f"<section><table>\n<caption><bdi>{escape(contents.title(table))}</bdi></caption>"]
        has_labels = any(label for label, _ in table.rows)
        if any(table.columns):
            heads = "".join(f'<th scope="col">{escape(_names([tag]))}</th>' for tag in table.columns)
            lines.append(f"<thead><tr>{'<td></td>' * has_labels}{heads}</tr></thead>")
        lines.append("<tbody>")
        for (label, _), cells in zip(table.rows, rows, strict=True):
            head = f'<th scope="row">{escape(_names(label))}</th>' * has_labels
            lines.append(f"<tr>{head}{''.join(_html_cell(contents, cell) for cell in cells)}</tr>")
        sections.append("\n".join([*lines, "</tbody></table></section>"]))
    return "\n".join(sections)


def _html_cell(contents: Contents, analyses: list[str]) -> str:
    if not analyses:
        return f'<td class="none">{_NO_FORM}</td>'
    forms = "<br>".join(f"<bdi>{escape(form)}</bdi>" for form in contents.forms_of(analyses))
    return f'<td title="{escape(", ".join(analyses))}">{forms}</td>'


def _html(contents: Contents) -> str:
    count = counted(len(contents.forms_of(list(contents.forms))), "form")
    return f"""<!DOCTYPE html>
<html>
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>{escape(contents.lemma)}</title>
<style>{_STYLE}</style>
</head>
<body>
<h1><bdi>{escape(contents.lemma)}</bdi></h1>
<p>{count}. {escape(contents.note)}</p>
<main>
{html_tables(contents)}
</main>
</body>
</html>
"""


WRITERS: dict[str, Callable[[Contents], str]] = {"text": _text, "csv": _csv, "json": _json, "html": _html}
