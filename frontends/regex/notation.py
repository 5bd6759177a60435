"""The choices on which Xerox's calculus, foma and HFST differ, in scripts and in lexc's `< >`."""

from typing import NamedTuple

from lexfst.frontends.dialects import Dialect


class Notation(NamedTuple):
    """The defaults are those of a script, by the published definitions."""

    in_lexc: bool = False  # # and most punctuation are symbols, and Name( is no call
    question_in_names: bool = False  # a? is one symbol
    hash_in_names: bool = False  # a#b is one symbol, not a symbol and a comment
    escapes_in_calls: bool = True  # %+Pl(a) is a call, not a symbol and an option
    unicode_operators: bool = False  # ε Σ ∪ ∩ ¬ ∘ × and others are operators, not letters
    drops_strays: bool = False  # a character that is no part of the syntax is skipped, with a warning
    loose_commas: bool = False  # ,, may part two contexts, and , two rules, which then share all contexts
    quoted_escapes: bool = True  # \t, \\ and \" are decoded within quotes, and not only \u00e4
    braces_group: bool = False  # {a|b} is a union, and % escapes a character within braces
    tight_complement: bool = False  # ~a* is [~a]*
    complements_pairs: bool = False  # \a:b is \[a:b]
    always_dotted: bool = False  # a rule takes an empty match once at a position, with or without [. .]
    marks_name_sides: bool = False  # || is the upper side, not the input, after <- too
    projects_replacement: bool = False  # a relation to the right of -> stands for its lower side
    spaced_zero_is_digit: bool = False  # 0 in spaced text is not the empty string
    hides_flags: bool = False  # ? matches no flag diacritic, except under ~ and $, and as .o. is set to


_FOMA = Notation(
    question_in_names=True,
    escapes_in_calls=False,
    unicode_operators=True,
    drops_strays=True,
    loose_commas=True,
    quoted_escapes=False,
    marks_name_sides=True,
    projects_replacement=True,
)
_HFST = Notation(
    hash_in_names=True, complements_pairs=True, always_dotted=True, spaced_zero_is_digit=True, hides_flags=True
)
_SCRIPTS = {"xerox": Notation(), "foma": _FOMA, "hfst": _HFST}


def script_notation(dialect: Dialect) -> Notation:
    return _SCRIPTS[dialect.name]


def lexc_notation(dialect: Dialect) -> Notation:
    return script_notation(dialect)._replace(
        in_lexc=True,
        hides_flags=True,
        braces_group=dialect.braces_group,
        tight_complement=dialect.tight_complement,
        complements_pairs=dialect.name != "foma",
    )
