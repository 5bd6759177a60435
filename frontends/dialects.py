"""The choices on which the Xerox manuals, HFST and foma differ; docs/dialects.md has examples of each."""

from typing import NamedTuple

from lexfst.runtime.plumbing.diagnostics import error


class Dialect(NamedTuple):
    """The defaults are those of the Xerox manuals."""

    name: str = "xerox"

    # expressions, in scripts and in lexc; regex/notation.py has the other choices
    unites_saved_nets: bool = True  # @"file" is the union of the file's nets, not the first of them

    # lexc
    braces_group: bool = True  # {a|b} is a union, not three characters
    tight_complement: bool = True  # ~a* is [~a]*
    escapes_in_names: bool = True  # A%-b and A-b are one lexicon
    named_zeros: bool = False  # @0@ in a form is the empty string, even if it is not declared
    zero_in_symbols: bool = True  # a bare 0 can be part of a multi-character symbol
    # As in lexc/foma_scanner.py: an entry keeps the last of several forms, a second colon is a letter,
    # and END is a form.
    loose_entries: bool = False
    undefined_ends_word: bool = False  # a continuation class that has no LEXICON is like #
    any_reads_flags: bool = False  # within < >, ? matches the other net's flags in a composition
    weights: bool = True  # an entry's "weight: 1.5" counts
    # No dialect turns these two on. They are options of HFST's and foma's commands.
    align: bool = False  # the sides of an entry are paired by likeness, not from the left
    lexicon_flags: bool = False  # a path reads @P.LEXNAME.X@ and @R.LEXNAME.X@ as it enters LEXICON X

    # twolc
    tight_prefix: bool = True  # \a^2 is [\a]^2
    edge_is_pair: bool = False  # ?, \x and ~x match the word edge, and insertions may stand outside it
    edge_has_sides: bool = True  # `.#.:` is the edge, not the edge and then any pair
    gaps: bool = False  # `[ a | ]`, a rule with no context and `where X in a` are allowed
    hash_in_sets: bool = True  # an unescaped # in a set is the symbol
    open_diacritics: bool = True  # :0 and Set: can match a diacritic
    zero_is_pair: bool = False  # a bare 0 declares the pair 0:0
    split_centres: bool = False  # each pair of a union centre is a rule of its own
    mixed_differs: bool = False  # `mixed` leaves out values at equal positions
    join_right: bool = True  # resolve => conflicts, by letting each rule allow the contexts of both
    report_right: bool = True  # warn of the => conflicts that were resolved
    resolve_left: bool = True  # resolve <= conflicts
    # Resolve <= conflicts one after another, each on the contexts that the earlier ones left.
    # Of two rules with equal contexts, the later then wins.
    in_turn: bool = False

    def resolving(self, resolve: bool | None) -> "Dialect":
        """Apply --resolve or --no-resolve. A dialect that joins right arrows silently always joins them."""
        if resolve is None:
            return self
        return self._replace(resolve_left=resolve, join_right=resolve if self.report_right else self.join_right)


XEROX = Dialect()
HFST = Dialect(
    name="hfst",
    unites_saved_nets=False,
    any_reads_flags=True,
    braces_group=False,
    tight_complement=False,
    escapes_in_names=False,
    named_zeros=True,
    tight_prefix=False,
    edge_is_pair=True,
    edge_has_sides=False,
    gaps=True,
    hash_in_sets=False,
    open_diacritics=False,
    zero_is_pair=True,
    split_centres=True,
    mixed_differs=True,
    report_right=False,
    resolve_left=False,
    in_turn=True,
)
# foma has no twolc, so its users' rules are HFST's.
FOMA = HFST._replace(
    name="foma",
    named_zeros=False,
    zero_in_symbols=False,
    loose_entries=True,
    undefined_ends_word=True,
    weights=False,
)
DIALECTS = {dialect.name: dialect for dialect in (XEROX, HFST, FOMA)}


def dialect_named(name: str) -> Dialect:
    if name not in DIALECTS:
        raise error(f"there is no dialect '{name}'", hint=f"Choose {' or '.join(DIALECTS)}.")
    return DIALECTS[name]
