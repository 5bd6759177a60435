"""The values that the options for dialects, engines, limits and formats accept."""

from lexfst.frontends import dialects
from lexfst.runtime.nets import engine
from lexfst.runtime.plumbing.limits import Limits

DIALECTS = tuple(dialects.DIALECTS)
ENGINES = engine.NAMES
LIMITS = Limits._fields


def formats() -> tuple[str, ...]:
    """The formats that `save` writes."""
    from lexfst.compat.formats import FORMATS  # the other commands start sooner without it

    return (*FORMATS, "kimmo")
