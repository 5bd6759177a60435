"""The choices on which Xerox's calculus, foma and HFST differ, in scripts and in lexc's `< >`."""

from typing import NamedTuple

from lexfst.frontends.dialect_notes import naming_dialects, note_difference
from lexfst.frontends.dialects import Dialect
from lexfst.frontends.session import Session
from lexfst.frontends.tokens import Token
from lexfst.runtime.plumbing.diagnostics import LexfstError


class Notation(NamedTuple):
    """The defaults are for a script, and follow the published definitions. A comment says what True means."""

    # Tokens and grouping
    in_lexc: bool = False  # # and most punctuation are symbols, and Name( is no call
    question_in_names: bool = False  # a? is one symbol
    hash_in_names: bool = False  # a#b is one symbol, not a symbol and a comment; and so is a`b
    escapes_in_calls: bool = True  # %+Pl(a) is a call, not a symbol and an option
    unicode_operators: bool = False  # ε Σ ∪ ∩ ¬ ∘ × and others are operators, not letters
    drops_strays: bool = False  # a character that is no part of the syntax is skipped, with a warning
    loose_commas: bool = False  # `,,` may separate contexts, and `,` rules, which then share all contexts
    quoted_escapes: bool = True  # \t, \\ and \" are decoded within quotes, and not only \u00e4
    braces_group: bool = False  # {a|b} is a union, and % escapes a character within braces
    tight_complement: bool = False  # ~a* is [~a]*
    complements_pairs: bool = False  # \a:b is \[a:b], and \a::2 is \[a::2]

    # Rules
    always_dotted: bool = False  # a rule takes an empty match once at a position, with or without [. .]
    marks_name_sides: bool = False  # the contexts of || are on the upper side, even if <- reads the lower
    projects_relations: bool = False  # a relation in a replace rule stands for its lower side
    marks_up_relations: bool = False  # T -> P ... S applies the relation T between the marks
    language_before_bare_arrow: bool = False  # A -> with nothing after it is allowed, and copies A
    first_arrow_decides: bool = False  # in A -> B , C (->) D both arrows are the first one
    edge_in_centres: bool = False  # .#. is the empty string beside a replace arrow, and the edge before =>

    # Flags and weights
    hides_flags: bool = False  # ? matches no flag diacritic, except under ~ and $. In .o. the variables decide
    complements_lack_flags: bool = False  # ~ $. $? < > and => admit no flag, even one that the operand mentions
    pairing_sees_flags: bool = False  # despite hides_flags, ? matches flags within a replace rule, : and .x.
    operators_compose: bool = False  # .P., the quotients and the like treat flags as .o. does
    crosses_by_composition: bool = False  # a cross product treats flags as .o. does: they pass on to both sides
    settles_lone_flags: bool = False  # .o. copies or drops a flag on one side of an arc; see one_sided_flags.py
    complements_forget_flags: bool = False  # ~A drops from its alphabet the flags that A has on no arc
    subsets_forget_flags: bool = False  # A & B and A - B drop from their alphabet the flags that are on no arc
    disallows_possible_values: bool = False  # after @N.F.x@, @D.F.y@ fails, since F may be y
    reweighs_containment: bool = False  # $A drops the weights of a language, and $?A keeps them

    # Files
    spaced_zero_is_digit: bool = False  # 0 in spaced text is not the empty string
    spaced_lines_in_twos: bool = False  # lines of spaced text are upper over lower, even with no empty line between
    empty_line_is_word: bool = False  # @txt"file" has the empty string if the file has an empty line
    colons_pair_in_lists: bool = False  # a:b is a pair to `read text` and `read spaced-text`


_FOMA = Notation(
    question_in_names=True,
    escapes_in_calls=False,
    unicode_operators=True,
    drops_strays=True,
    loose_commas=True,
    quoted_escapes=False,
    marks_name_sides=True,
    projects_relations=True,
    language_before_bare_arrow=True,
    operators_compose=True,
    complements_forget_flags=True,
    disallows_possible_values=True,
    spaced_lines_in_twos=True,
)
_HFST = Notation(
    hash_in_names=True,
    complements_pairs=True,
    always_dotted=True,
    marks_up_relations=True,
    first_arrow_decides=True,
    edge_in_centres=True,
    hides_flags=True,
    complements_lack_flags=True,
    operators_compose=True,
    pairing_sees_flags=True,
    crosses_by_composition=True,
    settles_lone_flags=True,
    subsets_forget_flags=True,
    reweighs_containment=True,
    spaced_zero_is_digit=True,
    empty_line_is_word=True,
    colons_pair_in_lists=True,
)
_SCRIPTS = {"xerox": Notation(), "foma": _FOMA, "hfst": _HFST}


def script_notation(dialect: Dialect) -> Notation:
    return _SCRIPTS[dialect.name]


def lexc_notation(dialect: Dialect) -> Notation:
    return script_notation(dialect)._replace(
        in_lexc=True,
        hides_flags=dialect.name != "foma",
        braces_group=dialect.braces_group,
        tight_complement=dialect.tight_complement,
        complements_pairs=dialect.name != "foma",
    )


def other_notations(notation: Notation) -> dict[str, Notation]:
    """The notations to compare a script's with, by dialect. Only the default notation is compared."""
    return {"foma": _FOMA, "hfst": _HFST} if notation == _SCRIPTS["xerox"] else {}


def dialects_differing(notation: Notation, choice: str) -> list[str]:
    """The dialects of `other_notations` that make a choice in another way. `choice` is the name of a field."""
    others = other_notations(notation)
    return [name for name in others if getattr(others[name], choice) != getattr(notation, choice)]


def refusal(failure: LexfstError, notation: Notation, *choices: str) -> LexfstError:
    """The error, with a hint that names the dialects which differ in one of the `choices` and so would accept."""
    dialects = {name for choice in choices for name in dialects_differing(notation, choice)}
    return naming_dialects(failure, sorted(dialects))


class Difference(NamedTuple):
    """A place at which a choice of the notation matters."""

    choice: str
    token: Token
    message: str  # such as "'#' starts a comment here, but is a symbol"; "in HFST" or the like is added

    def note(self, notation: Notation, session: Session) -> None:
        note_difference(session, self.token.place(), dialects_differing(notation, self.choice), self.message)
