"""Time rebuilds, lexicons, look-up and suggestions, and print those tables of docs/performance.md.

    python benchmarks/compare.py GRAMMAR_FOLDER... [--only lexc|edit|lookup|suggest|scale] [--runs N]

A folder holds lexicon.lexc and rules.twolc. Everything runs in a scratch copy. Times are whole processes, wall
clock, the median of N runs.
"""

import argparse
import itertools
import os
import random
import re
import shutil
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

from builds import BUILD
from measuring import Cost, cold, copy_here, medians, run

import lexfst

WORDS = 100_000
MISSPELT = 1_000

Row = list[str]


def lexc(runs: int) -> Row:
    ours = "lexfst lexc lexicon.lexc --dialect hfst -q -o out.net"
    if not shutil.which("foma"):
        return [str(medians(runs, lambda: cold(ours))[0]), "-"]
    cost, theirs = medians(runs, lambda: cold(ours), lambda: run("foma -q -e 'read lexc lexicon.lexc' -s"))
    return [str(cost), str(theirs)]


def edit(runs: int) -> Row:
    """Each round gives another rule one more context, and copies another stem with a letter doubled."""
    rng = random.Random(1)

    def changed(name: str, pattern: str, replacement: str) -> Cost:
        text = Path(name).read_text("utf-8")
        match = rng.choice(list(re.finditer(pattern, text, re.MULTILINE)))
        Path(name).write_text(text[: match.start()] + match.expand(replacement) + text[match.end() :], "utf-8")
        return run(BUILD)

    _, *costs = medians(
        runs,
        lambda: cold(BUILD),
        lambda: changed("rules.twolc", r"^([^!\n]*<=>)", r"\1 .#. ? ? _ ? .#. ;"),
        lambda: changed("lexicon.lexc", r"^([^\W\d])(\w+(?::\w+)? +\S+ *;)", r"\1\1\2\n\1\2"),
        lambda: run(BUILD),
    )
    return [f"{cost.seconds:.2f} s" for cost in costs]


def lookup(runs: int) -> Row:
    run(f"{BUILD} && lexfst convert out.net --to foma -o out.foma && lexfst convert out.net --to hfst -o out.hfst")
    words = {
        form
        for _, form in lexfst.load_net("out.net").random(3 * WORDS, seed=1)
        if re.fullmatch(r"[^\W\d][\w>#]*", form)
    }
    Path("words").write_text(
        "".join(f"{word}\n" for word in random.Random(1).sample(sorted(words), min(WORDS, len(words))))
    )
    run("hfst-invert out.hfst | hfst-fst2fst -w -o up.hfstol")
    commands = [
        "lexfst lookup out.net",
        "lexfst lookup --jobs 1 out.net",
        "hfst-optimized-lookup up.hfstol",
        "flookup out.foma",
    ]
    costs = medians(runs, *(partial(run, f"{command} < words > answers") for command in commands))
    return [f"{min(WORDS, len(words)):,}", *map(str, costs)]


def suggest(runs: int) -> Row:
    """Each word has one letter replaced. foma searches a net's upper side, so it first takes the lower side."""
    run(BUILD)
    net, rng = lexfst.load_net("out.net"), random.Random(1)
    net.save("out.foma", "foma")
    forms = sorted({form for _, form in net.random(20 * MISSPELT, seed=1) if re.fullmatch(r"[^\W\d]{4,12}", form)})
    misspelt = []
    for form in rng.sample(forms, MISSPELT):
        at = rng.randrange(len(form))
        misspelt.append(form[:at] + rng.choice(rng.choice(forms)) + form[at + 1 :])
    Path("words").write_text("".join(f"{word}\n" for word in misspelt))
    script = ["load out.foma", "lower-side net", "set med-limit 5", *(f"med {word}" for word in misspelt)]
    Path("med.foma").write_text("".join(f"{line}\n" for line in script))
    commands = ["lexfst suggest out.net -n 5 < words", "foma -q -f med.foma"]
    return list(map(str, medians(runs, *(partial(run, f"{command} > answers") for command in commands))))


def scale(runs: int) -> Row:
    rng = random.Random(1)
    syllables = ["".join(letters) for letters in itertools.product("bdfghklmnprstvz", "aeiou", ["", "n", "r"])]
    endings = "".join(f"LEXICON C{n}\n+Sg:0 # ;\n+Pl:{syllables[n]} # ;\n" for n in range(20))
    for size in (100_000, 1_000_000):
        stems = ("".join(rng.choices(syllables, k=rng.randint(3, 4))) for _ in range(size))
        entries = "".join(f"{stem} C{rng.randrange(20)} ;\n" for stem in stems)
        Path(f"{size}.lexc").write_text(f"Multichar_Symbols +Sg +Pl\nLEXICON Root\n{entries}{endings}")
    small, large = medians(
        runs, *(lambda n=n: cold(f"lexfst lexc {n}.lexc -q -o out.net") for n in (100_000, 1_000_000))
    )
    return [
        str(small),
        str(large),
        f"{large.seconds / small.seconds:.1f}x, {large.megabytes / small.megabytes:.1f}x",
    ]


TABLES: dict[str, tuple[Callable[[int], Row], Row]] = {
    "lexc": (lexc, ["lexfst lexc", "foma"]),
    "edit": (edit, ["One rule edited", "One stem added", "No change"]),
    "lookup": (lookup, ["Words", "lexfst", "On one core", "hfst-optimized-lookup", "flookup"]),
    "suggest": (suggest, ["lexfst suggest", "foma's apply med"]),
    "scale": (scale, ["100,000 entries", "1,000,000 entries", "Time and memory"]),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folders", nargs="*", type=lambda name: Path(name).resolve())
    parser.add_argument("--only", action="append", choices=TABLES)
    parser.add_argument("--runs", type=int, default=5)
    arguments = parser.parse_args()
    os.environ["LEXFST_CACHE_DIR"] = ".cache"
    for name in arguments.only or TABLES:
        measure, heading = TABLES[name]
        print(f"\n| Grammar | {' | '.join(heading)} |\n|---|{'---:|' * len(heading)}")
        for folder in [None] if name == "scale" else arguments.folders:
            with tempfile.TemporaryDirectory() as scratch:
                os.chdir(scratch)
                if folder:
                    copy_here(folder)
                print(
                    f"| {folder.name if folder else 'generated'} | {' | '.join(measure(arguments.runs))} |",
                    flush=True,
                )


if __name__ == "__main__":
    main()
