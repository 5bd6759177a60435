"""The shape of the source tree: imports go one way, also inside a folder and inside a function."""

import ast
import re
from graphlib import TopologicalSorter
from importlib import metadata

from helpers import ROOT

FOUNDATION = "Net, RuleSet and what the public names need"
BASE = "the base class of the results"
PUBLIC = {"__init__", "support", "tools"}
# A folder may import those that stand in a later row.
LAYERS = [
    ["cli"],
    ["api"],  # the lists of public names; FOUNDATION is the rest of it
    ["api/editing"],
    ["api/inspecting", "api/hfst"],
    ["api/building"],
    ["api/projects"],
    [FOUNDATION],
    ["api/text"],
    [BASE],
    ["frontends", "compat"],
    ["runtime"],
    ["runtime/twolevel"],
    ["runtime/nets"],
    ["runtime/kernels/algebra", "runtime/kernels/twolevel", "runtime/kernels/formats"],
    ["runtime/kernels/lookup"],
    ["runtime/kernels"],
    ["runtime/plumbing"],
]
RANKS = {folder: rank for rank, row in enumerate(LAYERS) for folder in row}
LANGUAGES = {"lexc", "twolc", "sfst", "xfst", "pmatch"}


def module_of(path):
    parts = path.with_suffix("").parts[path.parts[0] == "api" :]
    return ".".join(["lexfst", *parts]).removesuffix(".__init__")


PATHS = {
    path.relative_to(ROOT) for folder in RANKS for path in (ROOT / folder).rglob("*.py*") if path.suffix != ".pyc"
}
MODULES = {module_of(path): path for path in PATHS if path.suffix == ".py"}


def nodes(path):
    return ast.walk(ast.parse((ROOT / path).read_text("utf-8")))


def imports(path):
    """The file of each module of lexfst that this one imports."""
    for node in nodes(path):
        if isinstance(node, ast.Import | ast.ImportFrom):
            assert not getattr(node, "level", 0), path
            for alias in node.names:
                parent = getattr(node, "module", "")
                name = f"{parent}.{alias.name}".strip(".")
                if name.split(".")[0] == "lexfst":
                    yield MODULES.get(name) or MODULES[parent]


def folder_of(path):
    if str(path.parent) == "api" and path.stem not in PUBLIC:
        return BASE if path.stem == "_compiled" else FOUNDATION
    return max((folder for folder in RANKS if path.is_relative_to(folder)), key=len)


def test_imports_run_one_way():
    for path in PATHS:
        for imported in imports(path):
            own, other = folder_of(path), folder_of(imported)
            assert own == other or RANKS[own] < RANKS[other], (path, imported)


def test_no_frontend_imports_another():
    for path in PATHS:
        for imported in imports(path):
            if path.parts[0] == imported.parts[0] == "frontends" and imported.parts[1] in LANGUAGES:
                assert imported.parts[1] == path.parts[1], (path, imported)


def test_there_is_no_circle():
    order = TopologicalSorter({path: set(imports(path)) for path in PATHS}).static_order()
    assert sorted(order) == sorted(PATHS)


def test_the_top_of_the_api_has_only_the_public_names_and_the_two_results():
    private = {"_net", "_rule_set", "_compiled", "_public_names", "_moved_modules", "_version"}
    assert {path.stem for path in PATHS if str(path.parent) == "api"} == PUBLIC | private


def test_every_folder_of_the_api_and_the_runtime_has_its_row():
    folders = {str(path.parent) for path in PATHS if path.parts[0] in ("api", "runtime")}
    assert folders <= RANKS.keys()


def test_the_tests_mirror_the_source():
    folders = {path.parent.relative_to(ROOT / "tests") for path in (ROOT / "tests").rglob("test_*.py")}
    assert [folder for folder in folders if not (ROOT / folder).is_dir()] == []


def test_every_folder_is_a_package():
    assert [path for path in PATHS if not (ROOT / path.parent / "__init__.py").exists()] == []


def test_there_is_one_import_name():
    assert metadata.distribution("lexfst").read_text("top_level.txt").split() == ["lexfst"]


def test_the_files_that_the_architecture_names_exist():
    named = set(re.findall(r"`([\w/]+\.(?:pyi?|lark))`", (ROOT / "docs/architecture.md").read_text("utf-8")))
    existing = [f"/{path.relative_to(ROOT)}" for top in [*RANKS, "tests"] for path in (ROOT / top).rglob("*")]
    assert len(named) > 30
    assert [name for name in named if not any(path.endswith(f"/{name}") for path in existing)] == []
