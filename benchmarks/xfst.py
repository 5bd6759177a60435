"""Time xfst scripts beside foma, and print the tables of docs/performance.md.

    python benchmarks/xfst.py GRAMMAR_FOLDER... [--only build|edit] [--runs N]

A folder holds a grammar.toml that names its `script`, and may give the dialect as `peer` (foma by default).
Everything runs in a scratch copy. lexfst's times are the median of N runs, and foma runs once.

build   lexfst with an empty cache, and foma; both save the net
edit    the rebuild after one rule has been given a further case: the first rule of the longest chain, the
        middle one and the last. Each rebuild must give the bytes of a cold build of the edited script.
"""

import argparse
import os
import re
import shutil
import statistics
import tempfile
import tomllib
from collections.abc import Iterator
from pathlib import Path
from shlex import quote
from typing import NamedTuple

from measuring import Cost, copy_here, medians, run

SCRIPT_ENDINGS = (".xfst", ".xfscript", ".foma", ".script")
# A definition's text up to its first rule's arrow, with no comment in it.
RULE = re.compile(r"^define\s+(\w+)\s[^;!#]*?[\w\]}\"](?<!\.\])\s+(?=->\s)", re.MULTILINE)


class Grammar(NamedTuple):
    script: str
    dialect: str
    engine: str = "kernels"

    def build(self, output: str = "out.net", cache: str = ".cache") -> Cost:
        options = f"--dialect {self.dialect} --engine {self.engine} -q -o {output}"
        return run(f"LEXFST_CACHE_DIR={cache} lexfst xfst {quote(self.script)} {options}")

    def cold(self, output: str = "out.net", cache: str = ".cache") -> Cost:
        shutil.rmtree(cache, ignore_errors=True)
        return self.build(output, cache)

    def foma(self) -> Cost:
        """foma has no status for failure, so the saved net is the sign of success. A script may `quit`."""
        text = re.sub(r"(?m)^\s*(quit|exit)\b.*", "", Path(self.script).read_text("utf-8"))
        Path("peer.foma").write_text(f"{text}\nsave stack peer.net\n", "utf-8")
        Path("peer.net").unlink(missing_ok=True)
        cost = run("foma -q -f peer.foma")
        Path("peer.foma").unlink()
        if not Path("peer.net").exists():
            raise SystemExit(f"foma left no net for {self.script}")
        return cost


def build(grammar: Grammar, runs: int) -> Iterator[list[str]]:
    (ours,) = medians(runs, grammar.cold)
    theirs, with_openfst = grammar.foma(), grammar._replace(engine="openfst").cold()
    yield [str(ours), str(with_openfst), str(theirs), f"{theirs.seconds / ours.seconds:.1f}"]


class Rule(NamedTuple):
    name: str
    file: Path
    arrow: int  # its offset


def rules_in_use() -> list[Rule]:
    """The rules that the longest chain of compositions names, in its order."""
    texts = {path: path.read_text("utf-8") for path in sorted(Path().rglob("*")) if path.suffix in SCRIPT_ENDINGS}
    rules = {m[1]: Rule(m[1], path, m.end()) for path, text in texts.items() for m in RULE.finditer(text)}
    statements = re.sub(r"(?m)^\s*[!#].*", "", "\n".join(texts.values())).split(";")
    composed = max((re.findall(r"\.o\.\s+(\w+)", statement) for statement in statements), key=len)
    return [rules[name] for name in dict.fromkeys(composed) if name in rules]


def edit(grammar: Grammar, runs: int) -> Iterator[list[str]]:
    rules = rules_in_use()
    for rule in dict.fromkeys([rules[0], rules[len(rules) // 2], rules[-1]] if rules else []):
        original = rule.file.read_text("utf-8")
        grammar.cold()
        warm, cold = [], []
        for number in range(runs):  # a new symbol each time, so that no round finds the last one's result
            rule.file.write_text(f'{original[: rule.arrow]}| "edit{number}" {original[rule.arrow :]}', "utf-8")
            warm.append(grammar.build().seconds)
            cold.append(grammar.cold("cold.net", ".cold-cache").seconds)
            if Path("out.net").read_bytes() != Path("cold.net").read_bytes():
                raise SystemExit(f"after the edit of {rule.name}, the rebuild differs from the cold build")
        rule.file.write_text(original, "utf-8")
        rebuilt, whole = statistics.median(warm), statistics.median(cold)
        yield [rule.name, f"{rebuilt / whole:.0%}"]


TABLES = {
    "build": (build, ["Script", "lexfst", "With OpenFst", "foma", "Times as fast"]),
    "edit": (edit, ["Script", "Rule edited", "Share of a cold build"]),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folders", nargs="+", type=lambda name: Path(name).resolve())
    parser.add_argument("--only", choices=TABLES)
    parser.add_argument("--runs", type=int, default=3)
    arguments = parser.parse_args()
    for name in [arguments.only] if arguments.only else TABLES:
        measure, headings = TABLES[name]
        print(f"\n| {' | '.join(headings)} |\n{'|---' * len(headings)}|", flush=True)
        for folder in arguments.folders:
            with tempfile.TemporaryDirectory() as scratch:
                os.chdir(scratch)
                copy_here(folder)
                settings = tomllib.loads(Path("grammar.toml").read_text("utf-8"))
                for row in measure(Grammar(settings["script"], settings.get("peer", "foma")), arguments.runs):
                    print(f"| {' | '.join([folder.name, *row])} |", flush=True)
                os.chdir(folder)


if __name__ == "__main__":
    main()
