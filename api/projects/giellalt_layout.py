"""The project of a GiellaLT language: its normative analyser and generator, which GiellaLT calls `gt-norm`.

The language's Makefiles name its lexicons, its phonology and its own filters. What giella-core does to every
language is written out below, so the project needs no checkout of giella-core.
"""

import os
import re
from pathlib import Path
from typing import NamedTuple

from lexfst.compat.makefiles import Makefile
from lexfst.projects.project_guess import ProjectGuess, Value, left_out
from lexfst.projects.source_folder import SourceFolder
from lexfst.runtime.plumbing.diagnostics import listing

_HOMES = ("src/fst/morphology", "src/fst", "src/morphology")  # where root.lexc may be; the newest layout first
_CORE_FILTERS = "../giella-core/fst-filters"
_TRUE_CONDITIONS = r"HAVE_SHARED_\w+|CAN_HFST|WITH_OFST_TROPICAL|WANT_MORPHOLOGY|WANT_GENERATION"
_NET = "gt-norm"

_DROPPED_PATHS = ["+Err/*", "+Orth/IPA", "+Use/GC", "+Use/PMatch", "+Use/TTS"]
_HIDDEN_TAGS = [
    *("+Area/*", "+Dial/*", "+OLang/*", "+Orth/Strd", "+Sem/*", "+Use/-GC", "+Use/-PMatch", "+Use/-TTS"),
    *("+MWE", "+NumNum", "+String", *(f"+v{number}" for number in range(1, 9))),
]
# The generator takes an analysis with or without these tags, though the analyser hides them.
_HIDDEN_BUT_ACCEPTED = r"\+(?:v[1-8]|Sem/[\w-]+|OLang/\w+)"
_DELETED_MARKS = ["^", ">", "<", "«", "»", "|»", "«|", "#", "##", "∑", "😱"]
_REPLACED_MARKS = {"[>]": ">", "[<]": "<", "«7": "«", "»7": "»", "#7": "#", "_7": "_"}
# Filters that the build generates from the language's tags, and the tags that each hides.
_GENERATED_FILTERS = {
    "remove-area-tags": "+Area/*",
    "remove-dialect-tags": "+Dial/*",
    "remove-grammatical-tags": "+Gram/*",
    "remove-orig_lang-tags": "+OLang/*",
    "remove-semantic-tags": "+Sem/*",
    "remove-usage-tags": "+Use/*",
}


def giellalt_project(folder: SourceFolder) -> ProjectGuess | None:
    home = next((home for home in _HOMES if f"{home}/root.lexc" in folder.names), None)
    return _Language(folder, home).project() if home else None


class _Filters(NamedTuple):
    """Compiled filters as a Makefile names them, less their endings, in the order of their composition."""

    above: list[str]
    below: list[str]


class _Language:
    def __init__(self, folder: SourceFolder, home: str) -> None:
        self.folder = folder
        self.home = home
        self.nets_home = "src/fst" if home == "src/fst/morphology" else "src"
        self.remarks = [f"GiellaLT's layout. This is the normative analyser and generator, {_NET}."]
        configure = re.sub(r"(?m)^\s*(#|dnl\b).*", "", folder.text("configure.ac"))
        code = re.search(r"AC_SUBST\(\[GT?LANG\], *\[([\w-]+)\]\)", configure)
        self.code = code[1] if code else folder.title.removeprefix("lang-")
        self.siblings = dict(re.findall(r"gt_USE_SHARED\(\[(\w+)\], *\[([\w-]+)\]", configure))

    def project(self) -> ProjectGuess:
        makefile = self.makefile(self.home)
        lexicons = self.lexicons(makefile)
        phonology = self.phonology(makefile)
        local = self.local_filters()
        hidden = [tag for name in local.above for tag in self.tags_hidden_by(name)]
        above = self.sources_of([name for name in local.above if not self.tags_hidden_by(name)])
        below = self.sources_of(local.below)
        reordering = self.existing(
            f"{self.nets_home}/filters/reorder-tags.{self.code}.regex", f"{_CORE_FILTERS}/reorder-subpos-tags.regex"
        )
        downcasing = self.existing(f"{self.nets_home}/orthography/downcase-derived_proper-strings.xfscript")
        tests = self.tests()
        tested_text = "\n".join([*map(self.folder.text, tests), *self.comment_tests(lexicons)])
        self.remarks.append("Left out: capital first letters, which 'lexfst analyse' reads by itself, and weights.")
        keys: dict[str, Value] = {
            "dialect": "hfst",
            "lexc": lexicons,
            "rules": [*phonology, *downcasing, *below],
            "filters": [*above, *reordering],
            "drop-paths": _DROPPED_PATHS,
            "hide-tags": _without_repeats([*_HIDDEN_TAGS, *hidden]),
            "optional-tags": self.optional_tags(lexicons, tested_text),
            "delete-marks": _DELETED_MARKS,
            "replace-marks": _REPLACED_MARKS,
            "output": f"{self.folder.title.removeprefix('lang-')}.net",
            "tests": self.folder.shortened(tests),
            "test-name": _NET if tested_text.strip() else "",
        }
        return ProjectGuess(keys, self.remarks, certainty=2)

    def makefile(self, place: str) -> Makefile:
        """The Makefile.am in a folder. The paths in it lead from that folder."""
        top = "/".join(".." for _ in place.split("/"))
        variables = {"srcdir": ".", "top_srcdir": top, "top_builddir": top, "GLANG": self.code, "GTLANG": self.code}
        variables |= {f"gt_SHARED_{name}": f"{top}/../{checkout}" for name, checkout in self.siblings.items()}

        def text(name: str) -> str:
            path = os.path.normpath(f"{place}/{name}")
            own = "" if path.startswith("../") else self.folder.text(path)
            return re.sub(r"(?ms)^define\b.*?^endef\b", lambda macro: _called_for_hfst(macro[0]), own)

        return Makefile(text("Makefile.am"), variables, included=text, true_conditions=_TRUE_CONDITIONS)

    def existing(self, *names: str) -> list[str]:
        return list(filter(self.folder.exists, names))

    # Lexicons and phonology

    def lexicons(self, makefile: Makefile) -> list[str]:
        listed = makefile.expand("$(GT_LEXC_SRCS) $(GENERATED_LEXC_SRCS)").split()
        found, converted, absent = [], [], []
        for name in dict.fromkeys(name for name in listed if name.endswith(".lexc")):
            sources, has_script = self.origin(makefile, name)
            present = self.existing(*sources)
            found += present
            converted += [source for source in present if has_script and source.startswith("../")]
            absent += [source for source in sources if source not in present]
        checkouts = [name.split("/")[1] for name in absent if name.startswith("../")]
        shared = [name for name in checkouts if name.startswith("shared-")]
        self.remarks += left_out(shared, "until they are cloned beside this folder and init runs again")
        self.remarks += left_out([name for name in checkouts if name not in shared], "as words of other languages")
        made = [Path(name).name for name in absent if not name.startswith("../")]
        self.remarks += left_out(made, "since its build makes them")
        if converted:
            names = listing([Path(name).name for name in converted])
            self.remarks.append(f"Taken as they are, though its build passes them through a script: {names}.")
        found = found or self.folder.shortened(
            [x for x in self.folder.ending(".lexc") if x.startswith(f"{self.home}/")]
        )
        return list(dict.fromkeys([f"{self.home}/root.lexc", *found]))

    def origin(self, makefile: Makefile, lexicon: str) -> tuple[list[str], bool]:
        """The lexc files that the build makes a lexicon of, the language's own first; and if a script helps."""
        ways = []
        for rule in makefile.rules_for(lexicon):
            paths = [os.path.normpath(f"{self.home}/{name}") for name in rule.prerequisites]
            sources = sorted((name for name in paths if name.endswith(".lexc")), key=lambda x: x.startswith("../"))
            if sources:
                ways.append((sources, any(name.endswith((".pl", ".py", ".sh")) for name in paths)))
        ways.sort(key=lambda way: not all(map(self.folder.exists, way[0])))
        return ways[0] if ways else ([os.path.normpath(f"{self.home}/{lexicon}")], False)

    def phonology(self, makefile: Makefile) -> list[str]:
        def files(variable: str) -> list[str]:
            return [os.path.normpath(f"{self.home}/{name}") for name in makefile.expand(f"$({variable})").split()]

        self.remarks += left_out(
            self.existing(*files("GT_PHONOLOGY_SUPPLEMENTS")), "as its build has its own use for them"
        )
        named = [name for name in self.folder.ending(".twolc", ".xfscript") if re.match(r"src/.*phon[^/]*$", name)]
        named.sort(key=lambda name: (Path(name).stem != "phonology", not name.endswith(".twolc")))
        return self.existing(*files("GT_PHONOLOGY_MAIN"), *named)[:1]

    # Filters

    def local_filters(self) -> _Filters:
        """Those of the language's own filters that both its analyser and its generator have, or that hide tags."""
        makefile = self.makefile(self.nets_home)
        raw, analyser, generator = (
            _filters_of(makefile, net) for net in ("generator-raw-gt-desc", f"analyser-{_NET}", f"generator-{_NET}")
        )
        analysing, generating = [*analyser.above, *analyser.below], [*generator.above, *generator.below]
        one_sided = [name for name in analysing + generating if (name in analysing) != (name in generating)]
        hiding = [name for name in one_sided if self.tags_hidden_by(name)]
        names = [Path(name).name for name in one_sided if name not in hiding]
        self.remarks += left_out(names, "since only one of the analyser and the generator has these filters")
        above, below = ([name for name in side if name not in one_sided] for side in analyser)
        return _Filters(hiding + above + raw.above, raw.below + below)

    def source_of(self, filter_: str) -> str:
        """Empty if none is found."""
        own, in_core = f"{self.nets_home}/{filter_}", f"{_CORE_FILTERS}/{Path(filter_).name}"
        return "".join(self.existing(f"{own}.regex", f"{own}.xfscript", f"{own}.twolc", f"{in_core}.regex")[:1])

    def tags_hidden_by(self, filter_: str) -> list[str]:
        """None, unless hiding tags is all that the filter does."""
        if (pattern := _GENERATED_FILTERS.get(Path(filter_).name)) is not None:
            return [pattern]
        return _deleted_tags(self.folder.text(self.source_of(filter_)))

    def sources_of(self, filters: list[str]) -> list[str]:
        absent = [Path(name).name for name in filters if not self.source_of(name)]
        self.remarks += left_out(absent, "since no source of these filters was found")
        return list(filter(None, map(self.source_of, filters)))

    def optional_tags(self, lexicons: list[str], tested_text: str) -> list[str]:
        """GiellaLT's generator takes more analyses than its analyser gives, while a project has one net for both.

        An optional tag doubles the analyses that have it. So a tag is optional only where the tests call for that.
        """
        tested = set(re.findall(r"\+[\w/-]+", tested_text))
        optional = {tag for tag in tested if re.fullmatch(_HIDDEN_BUT_ACCEPTED, tag)}
        entries = "\n".join(map(self.folder.text, lexicons))
        if "+V" in tested and tested.isdisjoint(("+TV", "+IV")) and re.search(r"(?m)^[^!\n]*\+[TI]V\b.*;", entries):
            optional |= {"+TV", "+IV"}
        without_number = set(re.findall(r"(\w+)(\+(?!Hom)\w+)", tested_text))  # each a lemma and its first tag
        homonyms = re.findall(r"(?m)^[ \t]*(\w+)(\+Hom\d+)(\+\w+)", entries)
        return sorted(optional | {number for lemma, number, tag in homonyms if (lemma, tag) in without_number})

    # Tests

    def tests(self) -> list[str]:
        """The YAML files for the normative nets. A file's name tells its net, as in nouns_gt-norm.gen.yaml."""
        by_net: dict[str, list[str]] = {}
        for name in self.folder.yaml_tests():
            if not name.startswith("tools/"):
                by_net.setdefault(Path(name).name.rpartition("_")[2].partition(".")[0], []).append(name)
        tests = by_net.pop(_NET, [])
        self.remarks += left_out([net for net in by_net if "gt-" in net], "the tests of other nets")
        return tests

    def comment_tests(self, lexicons: list[str]) -> list[str]:
        texts = [self.folder.text(name) for name in lexicons]
        return [
            line for text in texts if f"\n!!€{_NET}" in text for line in re.findall(r"(?m)^!![€$][ \t].*", text)
        ]


def _called_for_hfst(macro: str) -> str:
    """GiellaLT defines a rule as a macro, and calls it once for each toolkit."""
    return macro.replace("$(1)", "hfst").replace("$$", "$")


def _filters_of(makefile: Makefile, net: str) -> _Filters:
    """The filters in the rule that finishes a net. Its command has expressions such as this:

        @"above" .o. @"$<" .o. @"below" ;

    A later expression has a defined name in the middle. A filter that is applied inverted is passed over, since
    such a filter only cuts an analysis into other symbols.
    """
    rules = makefile.rules_for(f".generated/{net}.hfst") + makefile.rules_for(f"{net}.hfst")
    found = _Filters([], [])
    for expression in " ".join(rules[0].commands).split(";") if rules else ():
        operands = [re.findall(r'@\\"([^"\\]+)\\"(\.i)?', part) for part in expression.split(".o.")]
        is_net = [not files or files[0][0] in rules[0].prerequisites[:1] for files in operands]
        if is_net.count(True) == 1:
            middle = is_net.index(True)
            above, below = (
                [
                    re.sub(r"(\.compose)?\.hfst$", "", name)
                    for files in side
                    for name, inverted in files
                    if not inverted
                ]
                for side in (operands[:middle], operands[middle + 1 :])
            )
            found = _Filters(above + found.above, found.below + below)
    return found


def _deleted_tags(expression: str) -> list[str]:
    """The tags of a filter that does nothing but `0 <- %+One, 0 <- %+Two ;`. For any other, none."""
    code = re.sub(r"(?m)(?<!%)[!#].*", "", expression).strip().removesuffix(";")
    rules = [re.fullmatch(r'\s*0\s*<-\s*(?:((?:%.|\w)+)|"([^"\\]+)")\s*', rule) for rule in code.split(",")]
    tags = [re.sub("%(.)", r"\1", rule[1]) if rule[1] else rule[2] for rule in rules if rule]
    return tags if all(rules) and not any("*" in tag for tag in tags) else []


def _without_repeats(tags: list[str]) -> list[str]:
    """Less the tags that a pattern among them names."""
    prefixes = tuple(tag.removesuffix("*") for tag in tags if tag.endswith("*"))
    return [tag for tag in dict.fromkeys(tags) if tag.endswith("*") or not tag.startswith(prefixes)]
