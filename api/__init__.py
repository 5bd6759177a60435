"""lexfst compiles lexc lexicons, twolc rules and SFST programs to OpenFst transducers.

    compile_lexc, compile_twolc, compile_sfst   source text or Paths -> Net or RuleSet
    compose, build                              a lexicon under rules
    preview                                     its answers without the whole composition
    load, load_net, load_rules                  any readable format
    check_all, explain, lint, run_tests         why a form is missing or extra
    coverage, diff, draw, draw_lexicons         looking at a result
    find_project, load_project, init_project    lexfst.toml
    limits, cache_info, clear_cache             settings

The names in `__all__` are the public API; docs/api.md describes them. Each is imported on first use.
"""

from typing import TYPE_CHECKING

from lexfst._lazy import fetch as _fetch
from lexfst._version import VERSION as __version__

if TYPE_CHECKING:
    from lexfst._cache import cache_info, clear_cache
    from lexfst._check_all import Check, check_all
    from lexfst._compile import build, compile_lexc, compile_sfst, compile_twolc, compose, lint, rule_names
    from lexfst._coverage import coverage
    from lexfst._diff import diff
    from lexfst._draw import draw, draw_lexicons
    from lexfst._explain_cascade import explain
    from lexfst._live.workspace import Workspace
    from lexfst._load import load, load_net, load_rules
    from lexfst._net import Net
    from lexfst._preview import Preview, preview
    from lexfst._project.guessing import init_project
    from lexfst._project.settings import Project, find_project, load_project
    from lexfst._rule_set import RuleSet
    from lexfst._testing import run_tests
    from lexfst._xfst.compiling import compile_regex, compile_xfst
    from lexfst._xfst.interpreter import XfstInterpreter
    from lexfst.runtime.plumbing.diagnostics import Diagnostic, LexfstError, Place
    from lexfst.runtime.plumbing.limits import limits
    from lexfst.runtime.twolevel.rules import Conflict

__all__ = [
    "Check",
    "Conflict",
    "Diagnostic",
    "LexfstError",
    "Net",
    "Place",
    "Preview",
    "Project",
    "RuleSet",
    "Workspace",
    "XfstInterpreter",
    "__version__",
    "build",
    "cache_info",
    "check_all",
    "clear_cache",
    "compile_lexc",
    "compile_regex",
    "compile_sfst",
    "compile_twolc",
    "compile_xfst",
    "compose",
    "coverage",
    "diff",
    "draw",
    "draw_lexicons",
    "explain",
    "find_project",
    "init_project",
    "limits",
    "lint",
    "load",
    "load_net",
    "load_project",
    "load_rules",
    "preview",
    "rule_names",
    "run_tests",
]

_HOMES = {
    "_cache": "cache_info clear_cache",
    "_check_all": "Check check_all",
    "_compile": "build compile_lexc compile_sfst compile_twolc compose lint rule_names",
    "_coverage": "coverage",
    "_diff": "diff",
    "_draw": "draw draw_lexicons",
    "_explain_cascade": "explain",
    "_load": "load load_net load_rules",
    "_net": "Net",
    "_preview": "Preview preview",
    "_project.settings": "Project find_project load_project",
    "_project.guessing": "init_project",
    "_rule_set": "RuleSet",
    "_testing": "run_tests",
    "_live.workspace": "Workspace",
    "_xfst.compiling": "compile_regex compile_xfst",
    "_xfst.interpreter": "XfstInterpreter",
    "runtime.plumbing.diagnostics": "Diagnostic LexfstError Place",
    "runtime.plumbing.limits": "limits",
    "runtime.twolevel.rules": "Conflict",
}

if not TYPE_CHECKING:

    def __getattr__(name):
        return _fetch(__name__, _HOMES, name)

    def __dir__():
        return __all__
