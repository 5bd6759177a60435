"""lexfst compiles lexc lexicons, twolc rules, xfst scripts and SFST programs to OpenFst transducers.

    compile_lexc, compile_twolc, compile_sfst   source text or Paths -> Net or RuleSet
    compile_xfst, compile_regex                 the same for an xfst script, and for one expression
    compile_pmatch, load_tokenizer              a pmatch script or its archive -> Tokenizer
    compose, build                              compose a lexicon with rules
    preview                                     look a few words up without the whole composition
    load, load_net, load_rules, load_analyser   open a saved file, in any readable format
    check_all, explain, lint, run_tests         find out why a form is missing or extra
    coverage, diff, draw, draw_lexicons         look at a result
    find_project, load_project, init_project    read or write lexfst.toml
    XfstInterpreter, Workspace                  keep state between calls, for a shell and for an editor
    limits, cache_info, clear_cache             settings

`__init__.pyi` lists the public names, and docs/api.md describes them. Each is imported on first use. The modules
`support` and `tools` are public too. Everything else is private:

    _net, _rule_set, _compiled   the two kinds of result, and their base class
    _public_names                imports the names of a `.pyi` file on first use
    _moved_modules               keeps the module names of earlier releases importable
    building/                    compiling, caching and loading
    inspecting/                  explanations, tests, coverage, differences and drawings
    projects/                    lexfst.toml
    text/                        running text and paradigms
    editing/                     `Workspace`
    hfst/                        the functions of `tools`

docs/architecture.md describes the packages `cli`, `frontends`, `compat` and `runtime`.
"""

from lexfst import _moved_modules, _public_names

__all__, __getattr__ = _public_names.from_stub(__name__, __file__)
_moved_modules.forward_old_names()


def __dir__() -> list[str]:
    return __all__
