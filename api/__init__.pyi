from lexfst._net import Net as Net
from lexfst._rule_set import RuleSet as RuleSet
from lexfst._version import __version__ as __version__
from lexfst.building.cache import cache_info as cache_info, clear_cache as clear_cache
from lexfst.building.compile import (
    build as build,
    compile_lexc as compile_lexc,
    compile_sfst as compile_sfst,
    compile_twolc as compile_twolc,
    compose as compose,
    lint as lint,
    rule_names as rule_names,
)
from lexfst.building.compile_pmatch import compile_pmatch as compile_pmatch
from lexfst.building.compile_xfst import compile_regex as compile_regex, compile_xfst as compile_xfst
from lexfst.building.load import (
    load as load,
    load_analyser as load_analyser,
    load_net as load_net,
    load_rules as load_rules,
    load_tokenizer as load_tokenizer,
)
from lexfst.building.preview import Preview as Preview, preview as preview
from lexfst.building.xfst_interpreter import XfstInterpreter as XfstInterpreter
from lexfst.editing.workspace import Workspace as Workspace
from lexfst.inspecting.check_all import Check as Check, check_all as check_all
from lexfst.inspecting.coverage import coverage as coverage
from lexfst.inspecting.diff import diff as diff
from lexfst.inspecting.draw import draw as draw, draw_lexicons as draw_lexicons
from lexfst.inspecting.explain import explain as explain
from lexfst.inspecting.run_tests import run_tests as run_tests
from lexfst.projects.init import init_project as init_project
from lexfst.projects.settings import Project as Project, find_project as find_project, load_project as load_project
from lexfst.runtime.plumbing.diagnostics import Diagnostic as Diagnostic, LexfstError as LexfstError, Place as Place
from lexfst.runtime.plumbing.limits import limits as limits
from lexfst.runtime.twolevel.rules import Conflict as Conflict
from lexfst.text.paradigm import Paradigm as Paradigm
from lexfst.text.tokenizer import Tokenizer as Tokenizer
from lexfst.text.tokens import Reading as Reading, Token as Token

__all__: list[str]
