"""Joining two nets, of which either may have come from pynini.

pynini spells the tag `+Pl` as three characters, where a net of ours has one symbol. A side that is spelt in
pynini's way is *text*: `Transducer.is_text` says so. When text meets another net, its strings are what counts:

    what goes into a text side has its symbols spelt out
    what comes out of one is cut into the other net's symbols by longest match, just as look-up cuts a word
    the other net's flags pass unseen

Two nets without a text side are joined symbol by symbol.
"""

from collections.abc import Collection, Sequence

from lexfst.runtime.nets import net_ops
from lexfst.runtime.nets.composition import compose_nets
from lexfst.runtime.nets.spelling import multichar, on_side, spelt_out, tokenized
from lexfst.runtime.nets.symbols import RESERVED, parse_flag
from lexfst.runtime.nets.transducer import Transducer, unite
from lexfst.runtime.plumbing.diagnostics import error

_SIDES = (False, True)  # as the argument `lower` names them
_NAMELESS = ("\U000f0000", "\U0010ffff")  # the private characters that pynini gives to [bracketed] names


def has_text(*nets: Transducer) -> bool:
    return any(any(net.is_text) for net in nets)


def compose(left: Transducer, right: Transducer) -> Transducer:
    """Flags that `right` does not know pass through it unseen."""
    if not has_text(left, right):
        return compose_nets(left, right)
    left, right = with_names_of(left, right.symbols), with_names_of(right, left.symbols)
    tags = multichar([*left.symbols, *right.symbols])
    strange = multichar(left.symbols).difference(right.symbols)
    if right.is_text[0]:
        left = spelt_out(left, strange, lower=True)
    elif left.is_text[1]:
        left = left if right.has_unknowns() else spelt_out(left, strange, lower=True)
        read = right.symbols if right.has_unknowns() else on_side(right, lower=False)
        left = with_loops_for_flags(tokenized(left, multichar(read), lower=True), right.symbols)
    return _tokenized_text(compose_nets(left, right)._replace(is_text=(left.is_text[0], right.is_text[1])), tags)


def before_rules(net: Transducer, symbols: Collection[str]) -> Transducer:
    """A lexicon that is about to be put under two-level rules, which know these symbols."""
    return tokenized(with_names_of(net, symbols), multichar(symbols), lower=True) if net.is_text[1] else net


def union(nets: Sequence[Transducer]) -> Transducer:
    return unite(_with_common_tags(nets)).minimized()._replace(is_text=_text_in_all(nets))


def concat(nets: Sequence[Transducer]) -> Transducer:
    return net_ops.concat(_with_common_tags(nets), hide_flags=True)._replace(is_text=_text_in_all(nets))


def _with_common_tags(nets: Sequence[Transducer]) -> Sequence[Transducer]:
    symbols = {name for net in nets for name in net.symbols}
    nets = [with_names_of(net, {x for other in nets if other is not net for x in other.symbols}) for net in nets]
    return [_tokenized_text(net, multichar(symbols)) for net in nets]


def _text_in_all(nets: Sequence[Transducer]) -> tuple[bool, bool]:
    return all(net.is_text[0] for net in nets), all(net.is_text[1] for net in nets)


def _tokenized_text(net: Transducer, tags: Collection[str]) -> Transducer:
    for lower in _SIDES:
        net = tokenized(net, tags, lower) if net.is_text[lower] else net
    return net


def with_loops_for_flags(net: Transducer, symbols: Collection[str]) -> Transducer:
    """The net with each new flag among the symbols allowed anywhere."""
    new = sorted(name for name in symbols if parse_flag(name) and name not in net.symbols)
    loops = [(label, label) for label in range(len(net.symbols), len(net.symbols) + len(new))]
    return net._replace(symbols=(*net.symbols, *new), graph=net.graph.with_loops(loops)) if new else net


def with_names_of(net: Transducer, symbols: Collection[str]) -> Transducer:
    """A net with text, in which pynini's [bracketed] names are those of the other net's `symbols`.

    pynini reads "[Pl]" as a symbol with the name Pl. If the other net has `[Pl]` and no `Pl`, that is meant.
    """
    if not any(net.is_text):
        return net
    own, theirs = net.symbols[len(RESERVED) :], multichar(symbols)
    if theirs and any(_NAMELESS[0] <= name <= _NAMELESS[1] and name not in symbols for name in own):
        raise error(
            "a pynini FST has [bracketed] symbols, but its file does not keep their names",
            hint="Spell them without brackets, or save it in the process that made it: lexfst.Net(fst).save(FILE).",
        )
    meant = theirs.difference(own)
    names = [f"[{x}]" if len(x) > 1 and x not in theirs and f"[{x}]" in meant else x for x in own]
    return net._replace(symbols=(*RESERVED, *names))
