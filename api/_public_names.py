"""Public names are listed once, in a module's `.pyi` file, and each is imported when it is first used.

    from lexfst._net import Net as Net      this line of `__init__.pyi` makes `lexfst.Net`

Type checkers and editors read the same file. A command thus loads only the modules that it needs.
"""

import re
from collections.abc import Callable
from importlib import import_module

_IMPORT = re.compile(r"^from (lexfst\S*) import (\([^)]*\)|.*)", re.MULTILINE)
_EXPORTED = re.compile(r" as (\w+)")


def from_stub(module: str, file: str) -> tuple[list[str], Callable[[str], object]]:
    """The `__all__` and the `__getattr__` of a module, given its `__name__` and its `__file__`."""
    with open(f"{file}i", encoding="utf-8") as stub:
        homes = {name: home for home, names in _IMPORT.findall(stub.read()) for name in _EXPORTED.findall(names)}

    def attribute(name: str) -> object:
        if name not in homes:
            raise AttributeError(f"module '{module}' has no attribute '{name}'")
        return getattr(import_module(homes[name]), name)

    return sorted(homes), attribute
