"""Public names that are imported on first use, so that a command loads only what it needs."""

from collections.abc import Mapping
from importlib import import_module


def fetch(owner: str, homes: Mapping[str, str], name: str) -> object:
    """The attribute `name` of the module `owner`. `homes` maps modules of lexfst to their blank-separated names."""
    for module, names in homes.items():
        if name in names.split():
            return getattr(import_module(f"lexfst.{module}"), name)
    raise AttributeError(f"module '{owner}' has no attribute '{name}'")
