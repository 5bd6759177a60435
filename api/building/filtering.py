"""What turns a lexicon under its rules into a finished analyser. From the top down:

    hide_tags, optional_tags     on what the filters leave of the analyses
    filters                      nets or rules above the lexicon
    drop_paths                   by the lexicon's own tags
    the lexicon, less drop_entries and with analyse_only, and then its rules
    delete_marks, replace_marks  on the forms

The filters see only those hidden tags that one of them mentions. All but the marks act on analyses alone. So they
are applied before the rules, while the net is still small.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from lexfst.runtime.nets.symbols import EMPTY, flags_in
from lexfst.runtime.nets.tags_and_marks import TagChanges, mark_replacer, tags_matching
from lexfst.runtime.nets.transducer import Transducer
from lexfst.runtime.plumbing import limits
from lexfst.runtime.plumbing.diagnostics import error
from lexfst.runtime.plumbing.work_log import WorkLog

if TYPE_CHECKING:
    from lexfst.runtime.twolevel.cascade import Level

ANALYSIS_ONLY = "@R.ANALYSIS_ONLY@"


class Filtering(NamedTuple):
    """Those options but `filters`, which are files that a job reads."""

    dropped_entries: tuple[str, ...]
    analysed_entries: tuple[str, ...]  # the option `analyse_only`
    tags: TagChanges
    marks: tuple[tuple[str, str], ...]  # each with the text that replaces it

    @classmethod
    def of(cls, options: Mapping[str, Any]) -> "Filtering":
        def texts(name: str, given: Iterable[str]) -> tuple[str, ...]:
            listed = (given,) if isinstance(given, str) else tuple(given)
            if not all(isinstance(text, str) and text for text in listed):
                raise error(f"{name} takes strings that are not empty")
            return listed

        replaced: Mapping[str, str] = options.get("replace_marks", {})
        texts("replace_marks", replaced)
        return cls(
            texts("drop_entries", options.get("drop_entries", ())),
            texts("analyse_only", options.get("analyse_only", ())),
            TagChanges(
                texts("drop_paths", options.get("drop_paths", ())),
                texts("optional_tags", options.get("optional_tags", ())),
                texts("hide_tags", options.get("hide_tags", ())),
            ),
            tuple(
                {**dict.fromkeys(texts("delete_marks", options.get("delete_marks", ())), ""), **replaced}.items()
            ),
        )

    def mark_levels(self) -> list[Transducer]:
        """The last level of a cascade, if there are marks."""
        return [mark_replacer(dict(self.marks))] if self.marks else []

    def above(self, lexicon: Transducer, filters: Sequence["Level"]) -> Transducer:
        """The minimal lexicon with its analyses filtered. The last of the filters is next to the lexicon."""
        with limits.blaming("the filtered lexicon"):
            mentioned = {name for level in filters for name in level.symbols}
            unseen = tags_matching(self.tags.hidden, lexicon.symbols).difference(
                mentioned, tags_matching(self.tags.optional, lexicon.symbols)
            )
            net = TagChanges(dropped=self.tags.dropped, hidden=sorted(unseen)).applied_to(lexicon)
            for level in reversed(filters):
                net = _filtered(net, level)
            return self.tags._replace(dropped=()).applied_to(net).minimized()


def with_analysis_only(whole: Transducer, generated: Transducer) -> Transducer:
    """The net `whole`, which generates only along the paths that `generated` has too.

    The others end in a flag that always fails. It is on the upper side alone, so only generation meets it.
    """
    from lexfst.runtime.nets import net_ops

    with limits.blaming("the lexicon"):
        if (rest := net_ops.subtract(whole, generated)).is_empty():
            return whole
        return net_ops.union(
            [generated, net_ops.concat([rest, net_ops.pair(ANALYSIS_ONLY, EMPTY)], hide_flags=True)]
        )


def _filtered(net: Transducer, level: "Level") -> Transducer:
    """A net is composed above the lexicon. Two-level rules read the analyses, and write the new ones.

    A filter's `?` matches the lexicon's flags. A filter can write a flag only on the upper side. Such flags are put
    on both sides, or analysis would ignore them.
    """
    from lexfst.runtime.nets import mixing, net_ops
    from lexfst.runtime.nets.twosided_flags import twosided_flags
    from lexfst.runtime.twolevel import cascade

    if isinstance(level, Transducer):
        if level.has_unknowns() and not mixing.has_text(level, net):
            result = net_ops.compose(level, net)
        else:
            result = mixing.compose(mixing.with_loops_for_flags(level, net.symbols), net)
        return twosided_flags(result) if flags_in(level.symbols) else result
    return cascade.apply(net.inverted().minimized(), [level], WorkLog()).inverted()
