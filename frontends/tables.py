"""Making the LALR tables of a `.lark` file. setup.py runs this too, so it imports nothing of lexfst.

A grammar names the rules from which it may be parsed in a line such as `// Parsed from: start rule`.
"""

import io
import re
from pathlib import Path

import lark


def saved_path(grammar: Path) -> Path:
    return grammar.with_suffix(".tables")


def analyse(grammar: Path) -> lark.Lark:
    """Another grammar is imported by its path below frontends/, as in `%import regex.regex (expression)`."""
    text = grammar.read_text("utf-8")
    named = re.search(r"^// Parsed from: (.+)$", text, re.MULTILINE)
    return lark.Lark(
        text,
        parser="lalr",
        lexer="basic",
        start=named[1].split() if named else ["start"],
        import_paths=[str(Path(__file__).parent)],
    )


def save_all() -> None:
    """Write each grammar's tables beside it, after the version of lark that made them."""
    for grammar in sorted(Path(__file__).parent.glob("*/*.lark")):
        stream = io.BytesIO()
        analyse(grammar).save(stream, exclude_options=["import_paths"])
        saved_path(grammar).write_bytes(lark.__version__.encode() + b"\n" + stream.getvalue())
