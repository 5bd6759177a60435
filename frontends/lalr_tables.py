"""Making, saving and loading the LALR tables of a `.lark` file.

setup.py runs this too, so it imports nothing of lexfst.
A grammar names the rules from which it may be parsed in a line such as `// Parsed from: start rule`.
"""

import pickle
import re
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import lark
from lark.grammar import NonTerminal, Rule
from lark.parsers.lalr_analysis import Reduce, Shift

_STAMP = f"tables of lark {lark.__version__}\n".encode()


class Tables(NamedTuple):
    """All that parsing needs of a grammar. It loads many times as fast as a whole saved `Lark`."""

    rules: list[Rule]
    actions: Any  # lark's parse table
    patterns: dict[str, str]  # the regular expression of each terminal that the file defines
    spellings: dict[str, str]  # the terminal of each string in the grammar


def make(grammar: Path) -> Tables:
    """Another grammar is imported by its path below frontends/, as in `%import regex.regex (expression)`."""
    text = grammar.read_text("utf-8")
    named = re.search(r"^// Parsed from: (.+)$", text, re.MULTILINE)
    starts = named[1].split() if named else ["start"]
    made = lark.Lark(text, parser="lalr", lexer="basic", start=starts, import_paths=[str(Path(__file__).parent)])
    actions = made.parse_interactive("", starts[0]).parser_state.parse_conf.parse_table
    # The parser looks up a rule and its name at each step. That is quicker if the name is a plain string,
    # and each rule is one object.
    for rule in made.rules:
        rule.origin = NonTerminal(sys.intern(str(rule.origin.name)))
    shared: dict[Any, Any] = {(Reduce, rule): (Reduce, rule) for rule in made.rules}
    for state, row in actions.states.items():
        actions.states[state] = {sys.intern(str(name)): shared.setdefault(x, x) for name, x in row.items()}
    return Tables(
        made.rules,
        actions,
        {terminal.name: terminal.pattern.to_regexp() for terminal in made.terminals},
        {terminal.pattern.value: terminal.name for terminal in made.terminals if terminal.pattern.type == "str"},
    )


def load(grammar: Path) -> Tables:
    """The saved tables. They are made anew only if there are none, or another version of lark saved them."""
    with suppress(OSError), _saved_path(grammar).open("rb") as stream:
        if stream.readline() == _STAMP:
            return Tables(*_Reader(stream).load())
    return make(grammar)


def save_all() -> None:
    """Write each grammar's tables beside it."""
    for grammar in sorted(Path(__file__).parent.glob("*/*.lark")):
        made = make(grammar)
        with _saved_path(grammar).open("wb") as stream:
            stream.write(_STAMP)
            _Writer(stream).dump(tuple(made))


def _saved_path(grammar: Path) -> Path:
    return grammar.with_suffix(".tables")


class _Writer(pickle.Pickler):
    """lark tells its two kinds of action by identity, so they are saved by name."""

    def persistent_id(self, value: object) -> str | None:
        return "shift" if value is Shift else "reduce" if value is Reduce else None


class _QuickRule(Rule):
    """lark hashes a rule in Python at each step. Each is one object, so its identity will do."""

    __slots__ = ()
    __hash__ = object.__hash__


class _Reader(pickle.Unpickler):
    def find_class(self, module: str, name: str) -> Any:
        found = super().find_class(module, name)
        return _QuickRule if found is Rule else found

    def persistent_load(self, name: str) -> object:
        return Shift if name == "shift" else Reduce
