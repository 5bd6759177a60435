"""The shape of the source tree."""

import ast
import tomllib
from importlib import metadata

from helpers import ROOT

LAYERS = {"runtime": 0, "frontends": 1, "compat": 1, "api": 2, "cli": 3}
LANGUAGES = {"lexc", "twolc", "sfst"}
SOURCES = [path.relative_to(ROOT) for layer in LAYERS for path in (ROOT / layer).rglob("*.py")]


def imports(path):
    """Each module of lexfst that the file imports, as folder names."""
    for node in ast.walk(ast.parse((ROOT / path).read_text("utf-8"))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            assert not getattr(node, "level", 0), path
            for alias in node.names:
                top, *rest = f"{getattr(node, 'module', '')}.{alias.name}".strip(".").split(".")
                if top == "lexfst":
                    yield rest if rest[:1] and rest[0] in LAYERS else ["api", *rest]


def test_imports_run_one_way():
    for path in SOURCES:
        for layer, *below in imports(path):
            own = path.parts[0]
            assert layer == own or LAYERS[layer] < LAYERS[own], (path, layer)
            if layer == own == "frontends" and below[0] in LANGUAGES:
                assert below[0] == path.parts[1], (path, below)


def test_every_folder_is_a_listed_package():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["tool"]["setuptools"]["packages"]
    folders = {".".join(["lexfst", *path.parts[path.parts[0] == "api" : -1]]) for path in SOURCES}
    assert folders == set(listed)


def test_there_is_one_import_name():
    assert metadata.distribution("lexfst").read_text("top_level.txt").split() == ["lexfst"]
