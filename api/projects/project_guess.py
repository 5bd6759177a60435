"""A project as `lexfst init` guesses it, and its text as a lexfst.toml."""

import json
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass, field

from lexfst.runtime.plumbing.diagnostics import listing

_WIDEST_LINE = 100
Value = str | list[str] | dict[str, str]


@dataclass
class ProjectGuess:
    """The keys of a project file, and remarks for whoever reads it."""

    keys: dict[str, Value] = field(default_factory=dict)
    remarks: list[str] = field(default_factory=list)
    # 2 if a known layout, a script or a program says which files belong; 0 for lexicons without a Root; else 1.
    certainty: int = 1

    def text(self) -> str:
        lines = [line for remark in self.remarks for line in _comment(remark)]
        lines += [_setting(key, value) for key, value in self.keys.items() if value]
        return "".join(f"{line}\n" for line in lines)


def left_out(names: Sequence[str], reason: str = "") -> list[str]:
    """A remark on what the project lacks, if it lacks anything."""
    distinct = list(dict.fromkeys(names))
    return [f"Left out{reason and f', {reason}'}: {listing(distinct, 20)}."] if distinct else []


def _comment(remark: str) -> list[str]:
    text = remark if remark.isprintable() else ascii(remark)
    lines = textwrap.wrap(
        text, _WIDEST_LINE, subsequent_indent="  ", break_long_words=False, break_on_hyphens=False
    )
    return [f"# {line}" for line in lines]


def _setting(key: str, value: Value) -> str:
    if isinstance(value, str):
        return f"{key} = {_quoted(value)}"
    if isinstance(value, dict):
        return f"{key} = {{ {', '.join(f'{_quoted(old)} = {_quoted(new)}' for old, new in value.items())} }}"
    items = list(map(_quoted, value))
    if len(line := f"{key} = [{', '.join(items)}]") <= _WIDEST_LINE:
        return line
    rows = [items[0] + ","]
    for item in items[1:]:  # a file has a line of its own, while tags share lines
        if "." in item or len(rows[-1] + item) > _WIDEST_LINE - 6:
            rows.append(f"{item},")
        else:
            rows[-1] += f" {item},"
    return "\n".join([f"{key} = [", *(f"    {row}" for row in rows), "]"])


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")
