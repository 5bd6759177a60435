"""lexfst compiles lexc lexicons, twolc rules and SFST programs to OpenFst transducers.

    compile_lexc, compile_twolc, compile_sfst   source text or Paths -> Net or RuleSet
    compose, build                              a lexicon under rules
    preview                                     its answers without the whole composition
    load, load_net, load_rules                  any readable format
    check_all, explain, lint, run_tests         why a form is missing or extra
    coverage, diff, draw, draw_lexicons         looking at a result
    find_project, load_project, init_project    lexfst.toml
    limits, cache_info, clear_cache             settings

`__init__.pyi` lists the public names, and docs/api.md describes them. Each is imported on first use. The modules
`support` and `tools` are public too. The folders are not; docs/architecture.md says what each is for.
"""

from lexfst import _moved_modules, _public_names

__all__, __getattr__ = _public_names.from_stub(__name__, __file__)
_moved_modules.forward_old_names()


def __dir__() -> list[str]:
    return __all__
