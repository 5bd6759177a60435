"""Where foma or HFST would run a command in another way. The default dialect notes these places."""

from collections.abc import Callable, Iterator, Sequence

from lexfst.frontends.dialect_notes import note_difference
from lexfst.frontends.dialects import DIALECTS, XEROX, Dialect
from lexfst.frontends.session import Session
from lexfst.frontends.tokens import Token
from lexfst.frontends.xfst.conventions import CONVENTIONS, Conventions
from lexfst.runtime.nets.alphabets import aligned
from lexfst.runtime.nets.transducer import Transducer, minimal


def other_dialects(dialect: Dialect) -> Sequence[Dialect]:
    """The dialects to compare a script's with. Only the default dialect is compared."""
    return [DIALECTS["foma"], DIALECTS["hfst"]] if dialect.name == XEROX.name else []


def differing(dialect: Dialect, differs: Callable[[Conventions], object]) -> Iterator[str]:
    """The names of the other dialects whose conventions make a difference."""
    return (other.name for other in other_dialects(dialect) if differs(CONVENTIONS[other.name]))


def note_conventions(
    session: Session, dialect: Dialect, token: Token, message: str, differs: Callable[[Conventions], object]
) -> None:
    if names := list(differing(dialect, differs)):
        note_difference(session, token.place(), names, message)


def have_same_paths(first: Transducer, second: Transducer) -> bool:
    """Whether two nets have the same paths. Their alphabets count only for what each `?` matches."""
    one, other = aligned([first, second]).graphs
    return first is second or minimal(one).records() == minimal(other).records()
