"""Time the commands for running text beside the real commands, and print that table of docs/performance.md.

    python benchmarks/text.py --tokenizer SCRIPT --analyser HFSTOL [--lttoolbox BIN] [--runs N]

SCRIPT is a pmatch script whose files are built, and HFSTOL the optimized-lookup analyser of an Apertium language.
BIN is the same analyser for lt-proc. Each is run on two texts of 200,000 words, drawn from its own forms: an
ordinary one, whose words repeat by Zipf's law, and one with few repeats.
"""

import argparse
import os
import random
import re
import shlex
import tempfile
from functools import partial
from pathlib import Path

from measuring import Cost, cold, medians, run

import lexfst

WORDS = 200_000
WALKS = 600_000
ORDINARY_VOCABULARY = 40_000


def write_texts(analyser: Path) -> dict[str, Path]:
    """The analyser reads its upper side. In ordinary text, the shortest words are the most frequent."""
    chance = random.Random(1)
    forms = sorted(
        {form for form, _ in lexfst.load_net(analyser).random(WALKS, 1) if re.fullmatch(r"\w{1,25}", form)}
    )
    chance.shuffle(forms)
    vocabulary = sorted(forms[:ORDINARY_VOCABULARY], key=len)
    samples = {
        "ordinary": chance.choices(vocabulary, [1 / rank for rank in range(1, len(vocabulary) + 1)], k=WORDS),
        "few repeats": (forms * (WORDS // len(forms) + 1))[:WORDS],
    }
    texts = {}
    for kind, words in samples.items():
        sentences = (" ".join(words[at : at + 10]) for at in range(0, WORDS, 10))
        path = texts[f"{kind}, {len(set(words)):,} distinct"] = Path(f"{kind.split()[0]}.txt").absolute()
        path.write_text("".join(f"{sentence[0].upper()}{sentence[1:]}.\n" for sentence in sentences), "utf-8")
    return texts


def show(job: str, text: str, ours: Cost, peer: str, theirs: Cost) -> None:
    print(f"| {job} | {text} | {ours} | `{peer}` | {theirs} | {theirs.seconds / ours.seconds:.1f} |", flush=True)


def time_tokenizer(script: Path, runs: int) -> None:
    compiling = f"hfst-pmatch2fst {shlex.quote(str(script))} -o"
    show(
        "`hfst-pmatch2fst`",
        "",
        cold(f"bin/{compiling} ours.pmhfst"),
        "hfst-pmatch2fst",
        run(f"{compiling} real.pmhfst"),
    )
    first_net = re.search(r'^[^!\n]*@bin"([^"]+)"', script.read_text("utf-8"), re.MULTILINE)
    assert first_net, "the script reads no net to draw words from"
    for name, text in write_texts(script.parent / first_net[1]).items():
        commands = [
            f"{x}hfst-tokenize -g {y}.pmhfst <{text} >/dev/null" for x, y in (("bin/", "ours"), ("", "real"))
        ]
        ours, real = medians(runs, *(partial(run, command) for command in commands))
        show("`hfst-tokenize -g`", name, ours, "hfst-tokenize -g", real)


def time_proc(analyser: Path, lttoolbox: Path | None, runs: int) -> None:
    nets = {"bin/hfst-proc": analyser, "hfst-proc": analyser} | ({"lt-proc": lttoolbox} if lttoolbox else {})
    for name, text in write_texts(analyser).items():
        commands = [f"{tool} -w {shlex.quote(str(net))} <{text} >/dev/null" for tool, net in nets.items()]
        commands.append(f"lexfst analyse -j1 {shlex.quote(str(analyser))} {text} >/dev/null")
        ours, *others, analyse = medians(runs, *(partial(run, command) for command in commands))
        for peer, cost in zip(list(nets)[1:], others, strict=True):
            show("`hfst-proc -w`", name, ours, f"{peer} -w", cost)
        show("`lexfst analyse -j1`", name, analyse, "hfst-proc -w", others[0])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    for option in ("--tokenizer", "--analyser", "--lttoolbox"):
        parser.add_argument(option, type=lambda name: Path(name).resolve())
    parser.add_argument("--runs", type=int, default=3)
    arguments = parser.parse_args()
    print("| lexfst's command | Text | Its cost | Real command | Its cost | Times as fast |")
    print("|---|---|---:|---|---:|---:|")
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        os.environ["LEXFST_CACHE_DIR"] = ".cache"
        run("lexfst shims bin")
        if arguments.tokenizer:
            time_tokenizer(arguments.tokenizer, arguments.runs)
        if arguments.analyser:
            time_proc(arguments.analyser, arguments.lttoolbox, arguments.runs)


if __name__ == "__main__":
    main()
