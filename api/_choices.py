"""The names that options take."""

from lexfst.frontends import dialects
from lexfst.runtime.nets import engine
from lexfst.runtime.plumbing.limits import Limits

DIALECTS = tuple(dialects.DIALECTS)
ENGINES = engine.NAMES
LIMITS = Limits._fields


def formats() -> tuple[str, ...]:
    """The formats that `save` writes."""
    from lexfst.compat.formats import FORMATS  # 25 ms that only convert needs

    return (*FORMATS, "kimmo")
