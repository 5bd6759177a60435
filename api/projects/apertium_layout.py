"""The project of an Apertium language: the analyser that its Makefile builds."""

import re

from lexfst.compat.hfst_recipes import Recipe, recipe_for
from lexfst.compat.makefiles import Makefile
from lexfst.projects.project_guess import ProjectGuess, Value, left_out
from lexfst.projects.source_folder import SourceFolder

_SOURCES = (".lexc", ".twol", ".twolc", ".twoc")


def apertium_project(folder: SourceFolder) -> ProjectGuess | None:
    lexicons = [name for name in folder.names if re.fullmatch(r"apertium-[\w-]+\.[\w-]+\.lexc", name)]
    if not lexicons:
        return None
    lexicon = min(lexicons, key=lambda name: (f"{name[:-5]}.twol" not in folder.names, len(name)))
    stem = lexicon.removesuffix(".lexc")
    code = stem.rpartition(".")[2]
    makefile = Makefile(folder.text("Makefile.am") or folder.text("Makefile"), {"srcdir": "."})
    recipe = _from_makefile(folder, makefile, code, "automorf") or _from_names(folder, stem)
    generator = _from_makefile(folder, makefile, code, "autogen")
    relaxing = [name for name in recipe.rules if "spellrelax" in name]
    rules = [name for name in recipe.rules if name not in relaxing]
    entries = "".join(map(folder.text, recipe.lexicons))
    not_analysed, not_generated = recipe.dropped_entries, generator.dropped_entries if generator else ("Dir/LR",)
    remarks = ["Apertium's layout. This is the analyser, which also serves as the generator."]
    only_generated = [word for word in not_analysed if word not in not_generated and word in entries]
    remarks += left_out(only_generated, "the entries that are only generated")
    remarks += left_out(relaxing, "since the net would also generate the spellings that they allow")
    remarks += left_out(recipe.unread_commands, "the work of these commands of the Makefile")
    used = {*recipe.lexicons, *recipe.rules, *recipe.filters}
    remarks += left_out([name for name in folder.ending(*_SOURCES) if "/" not in name and name not in used])
    keys: dict[str, Value] = {
        "dialect": "hfst",
        "lexc": list(recipe.lexicons),
        "drop-entries": list(not_analysed),
        "analyse-only": [word for word in not_generated if word not in not_analysed],
        "rules": rules,
        "filters": list(recipe.filters),
        "output": f"{code}.net",
        "tests": [*folder.tests(), *filter(folder.exists, ["test/tests.json"])],
    }
    return ProjectGuess(keys, remarks, certainty=2)


def _from_makefile(folder: SourceFolder, makefile: Makefile, code: str, net: str) -> Recipe | None:
    """`net` is Apertium's name for the analyser or the generator."""
    targets = [name for name in makefile.targets if name.endswith((f"{net}.hfst", f"{net}.att.gz"))]
    targets.sort(key=lambda name: (not name.startswith(f"{code}.{net}"), not name.endswith(".hfst")))
    recipes = (recipe_for(makefile, name, lambda name: (folder.path / name).is_file()) for name in targets)
    return next(filter(None, recipes), None)


def _from_names(folder: SourceFolder, stem: str) -> Recipe:
    """What most languages do, for a folder whose Makefile is missing or cannot be followed."""
    rules = (f"{stem}.twol", f"{stem}.twolc", f"{stem}.mor.twol")
    return Recipe(
        lexicons=(f"{stem}.lexc",),
        dropped_entries=("Dir/RL",),
        rules=tuple(filter(folder.exists, rules)),
        filters=tuple(filter(folder.exists, [f"{stem}.twoc"])),
    )
