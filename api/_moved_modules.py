"""The names that modules had in earlier releases.

A pickle names the module of each class in it, and must open in every later release. So an import of an old name
gives a module that takes its attributes from the new one. Add a row whenever a public object's class moves.
"""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

NEW_NAMES = {
    # The first release
    "lexfst.runtime.diagnostics": "lexfst.runtime.plumbing.diagnostics",
    "lexfst.runtime.rules": "lexfst.runtime.twolevel.rules",
    # The second
    "lexfst._cache": "lexfst.building.cache",
    "lexfst._check_all": "lexfst.inspecting.check_all",
    "lexfst._coverage": "lexfst.inspecting.coverage",
    "lexfst._diff": "lexfst.inspecting.diff",
    "lexfst._explain": "lexfst.inspecting.explain_twolc",
    "lexfst._input": "lexfst.building.inputs",
    "lexfst._project": "lexfst.projects",
    "lexfst._project.settings": "lexfst.projects.settings",
    "lexfst._testing": "lexfst.inspecting.run_tests",
    "lexfst._tools": "lexfst.hfst",
    "lexfst._tools.inspect": "lexfst.hfst.paths",
    "lexfst._tools.nets": "lexfst.hfst.hfst_net",
    "lexfst._tools.pair_tests": "lexfst.hfst.pair_tests",
    "lexfst._tools.text": "lexfst.hfst.text_formats",
}


class _Forwarder:
    """A finder and a loader for Python's import system. It is asked only about modules that have no file."""

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        return ModuleSpec(name, self, is_package=True) if name in NEW_NAMES else None  # type: ignore[arg-type]

    def create_module(self, _: ModuleSpec) -> None:
        """Returning None tells Python to make an ordinary empty module."""

    def exec_module(self, module: ModuleType) -> None:
        names = vars(import_module(NEW_NAMES[module.__name__]))
        vars(module).update({name: value for name, value in names.items() if not name.startswith("__")})


def forward_old_names() -> None:
    sys.meta_path.append(_Forwarder())
