"""The public `check_all`. The algorithm is in `runtime/twolevel/check_all.py`."""

from lexfst._net import Net, core_of
from lexfst.runtime.twolevel.check_all import Check, Checked

__all__ = ["Check", "Checked", "check_all"]


def check_all(
    source: Net,
    result: Net,
    *,
    singles: bool = False,
    duplicates: bool = True,
    failures: bool = True,
    limit: int = 100,
) -> Check:
    """Look each analysis of `source` down in `result`, in memory that does not grow with their number.

    A failure is an analysis with no form. If `source` has too many analyses to list, only the `limit` shortest
    failures are found, by subtracting automata.
    """
    return Check(core_of(source), core_of(result), (failures, singles, duplicates), limit)
