"""Stand-ins for HFST's commands for running text, and for the compiler of their pmatch scripts."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import lexfst
from lexfst import Diagnostic, tools
from lexfst.cli import console
from lexfst.cli.shims import hfst_options, stdio
from lexfst.cli.shims.declaration import Call, Command, Option, UsageError, ignored, refused

_TOKENIZE_LAYOUTS = {
    "-z --segment": "One token a line [default].",
    "-i --space-separated": "Tokens with blanks between them, and a sentence on each line.",
    "-x --xerox": "Each reading on a line, behind its token.",
    "-c --cg": "Cohorts for constraint grammar.",
    "-g --giella-cg --gtd": "GiellaLT's cohorts, with subreadings. Implies -w -a -u -l2.",
    "-L --visl": "Those cohorts without weights; lines of markup are copied.",
    "-C --conllu": "CoNLL-U, from Omorfi's tags.",
    "-f --finnpos": "FinnPos's columns.",
}
_PROC_LAYOUTS = {
    "-p --apertium": "Write Apertium's lexical units [default].",
    "-C --cg": "Write cohorts for constraint grammar.",
    "-x --xerox": "Write each analysis on a line, and read plain text.",
    "-j --transliterate": "Write the outputs alone.",
}
_GENERATIONS = {"generation": "marked", "non-marked-gen": "unmarked", "debugged-gen": "debugging"}
_PMATCH_SWITCHES = {
    "extract-patterns": ("extract-patterns", "on"),
    "locate": ("locate-patterns", "on"),
    "count-patterns": ("count-patterns", "on"),
    "delete-patterns": ("delete-patterns", "on"),
    "no-mark-patterns": ("mark-patterns", "off"),
}
_TIME = ignored("-t --time-cutoff=SECONDS")
_MOST_READINGS = 200_000  # of one token; the real commands give all that their memory holds


def _options(helps: dict[str, str]) -> list[Option]:
    return [Option(usage, text) for usage, text in helps.items()]


def _keys(helps: dict[str, str]) -> list[str]:
    return [option.key for option in _options(helps)]


def _stream(call: Call, tool: Callable[..., Iterator[bytes]], source: str | None, target: str | None) -> None:
    def report(item: Diagnostic) -> None:
        console.report([item])  # even under -q: each is about text or readings that are not as they should be

    name = "<stdin>" if stdio.is_standard(source) else source
    with stdio.more_results(call, _MOST_READINGS), stdio.open_input(source) as text:
        output = tool(text, name=name, report=report)
        with stdio.open_output(target) as stream:
            for written in output:
                stream.write(written)
                stream.flush()


def _pmatch2fst(call: Call) -> None:
    name = stdio.input_name(call)
    script = stdio.read_file(name) if name is None or stdio.is_standard(name) else Path(name)
    stdio.protect(call.value("output"), [script])
    tokenizer = lexfst.compile_pmatch(script, flatten=call.has("flatten"), **hfst_options.compiling())
    console.report(() if hfst_options.is_quiet(call) else tokenizer.warnings)
    stdio.protect(call.value("output"), tokenizer.files)
    with stdio.open_output(call.value("output")) as stream:
        tokenizer.save(stream)


def _archive(call: Call) -> str:
    name = stdio.input_name(call)
    if name is None or stdio.is_standard(name):
        raise UsageError("name the archive")
    return name


def _pmatch(call: Call) -> None:
    variables = dict(_PMATCH_SWITCHES[key] for key, _ in call.given if key in _PMATCH_SWITCHES)
    if (longest := call.number("max-context", int)) is not None:
        variables["max-context-length"] = str(longest)
    heaviest = call.number("weight-cutoff", float)
    tool = partial(
        tools.pmatch,
        _archive(call),
        by_line=call.has("newline"),
        weights=call.has("print-weights"),
        heaviest=math.inf if heaviest is None else heaviest,
        variables=variables,
    )
    _stream(call, tool, None, call.value("output"))


def _tokenize(call: Call) -> None:
    has_cohorts, beam = call.has("giella-cg") or call.has("visl"), call.number("beam", float)
    tool = partial(
        tools.tokenize,
        _archive(call),
        layout=call.last_of(*_keys(_TOKENIZE_LAYOUTS)) or "segment",
        unit="whole line" if call.has("keep-newline") else "line" if call.has("newline") else "paragraph",
        superblanks=call.has("superblanks"),
        unmatched=has_cohorts or call.has("print-all"),
        weights=call.last_of("print-weights", "giella-cg", "no-weights", "visl") in ("print-weights", "giella-cg"),
        unique=has_cohorts or call.has("unique"),
        weight_classes=call.number("weight-classes", int, 1) or (2 if call.has("giella-cg") else None),
        beam=math.inf if beam is None else beam,
        multichar=call.has("tokenize-multichar"),
    )
    _stream(call, tool, None, None)


def _at_most_one(call: Call, keys: list[str]) -> str | None:
    given = [key for key, _ in call.given if key in keys]
    if len(given) > 1:
        raise UsageError(f"--{given[0]} and --{given[1]} exclude each other")
    return given[0] if given else None


def _proc(call: Call) -> None:
    if not 1 <= len(call.operands) <= 3:
        raise UsageError("name a net, and then perhaps a file to read and one to write")
    net, source, target = (*call.operands, None, None)[:3]
    layout = _at_most_one(call, _keys(_PROC_LAYOUTS)) or "apertium"
    case = call.last_of("case-sensitive", "dictionary-case", "raw") or ("dictionary-case" if layout == "cg" else "")
    tool = partial(
        tools.proc,
        call.operands[0],
        layout=layout,
        generation=_GENERATIONS.get(_at_most_one(call, ["analysis", *_GENERATIONS]) or ""),
        folds_case=case not in ("case-sensitive", "raw"),
        copies_case=case not in ("dictionary-case", "raw"),
        raw=case == "raw" or layout == "xerox",
        null_flush=call.has("null-flush"),
        weights=call.has("show-weights"),
        best=call.number("analyses", int, 1),
        weight_classes=call.number("weight-classes", int, 1),
        fewest_compounds=call.has("do-compounds") and not call.has("keep-compounds"),
        whole_analysis=call.has("show-raw-in-cg"),
    )
    stdio.protect(target, [Path(name) for name in (net, source) if name])
    _stream(call, tool, source, target)


COMMANDS = [
    Command(
        "hfst-pmatch2fst",
        "Compile a pmatch script into an archive.",
        [
            *hfst_options.UNARY,
            Option("--flatten", "Put each net that Ins names in the place of the call."),
            ignored("-e --epsilon=SYMBOL"),
            refused("--cosine-distances"),
        ],
        _pmatch2fst,
    ),
    Command(
        "hfst-pmatch",
        "Tag and rewrite the matches of an archive in standard input.",
        [
            *hfst_options.UNARY,
            Option("-n --newline", "Match each line by itself, and not each paragraph."),
            Option("-x --extract-patterns", "Print only the matches."),
            Option("-l --locate", "Print the start, length, output and tag of each match."),
            Option("-w --print-weights", "With -l, print the weight too."),
            Option("-c --count-patterns", "Print how often each tag occurred."),
            Option("--delete-patterns", "Leave only the opening tag of a tagged match."),
            Option("-m --no-mark-patterns", "Print no tags."),
            Option("-b --max-context=N", "A context reads at most N symbols."),
            Option("-W --weight-cutoff=W", "A match weighs at most W."),
            ignored("-r --max-recursion=N"),
            _TIME,
            refused("-p --profile"),
        ],
        _pmatch,
        "ARCHIVE",
    ),
    Command(
        "hfst-tokenize hfst-tokenise hfst-proc2",
        "Print the tokens of standard input, with their readings.",
        [
            *hfst_options.COMMON,
            *_options(_TOKENIZE_LAYOUTS),
            Option("-n --newline", "Match each line by itself, and not each paragraph."),
            Option("-k --keep-newline", "The same, with its line feed."),
            Option("-S --superblanks", "Copy what stands in [ ], and flush at a NUL."),
            Option("-a --print-all", "Print the text between tokens too."),
            Option("-w --print-weights", "Print the weights."),
            Option("-W --no-weights", "Print no weights."),
            Option("-u --unique", "Print a repeated reading once."),
            Option("-l --weight-classes=N", "Print only the readings of the N lowest weights."),
            Option("-b --beam=B", "With -x, print only readings this close to the lightest."),
            Option("-m --tokenize-multichar", "Cut the text into the longest symbols, and not into characters."),
            _TIME,
        ],
        _tokenize,
        "ARCHIVE",
    ),
    Command(
        "hfst-proc hfst-apertium-proc",
        "Analyse or generate a stream of Apertium's.",
        [
            *hfst_options.COMMON[:4],
            Option("-a --analysis", "Analyse [default]."),
            Option("-g --generation", "Generate, and mark the words that fail."),
            Option("-n --non-marked-gen", "Generate, and mark nothing."),
            Option("-d --debugged-gen", "Generate, and keep the tags of the words that fail."),
            *_options(_PROC_LAYOUTS),
            Option("-r --show-raw-in-cg", "With -C, print each whole analysis too."),
            Option("-e --do-compounds", "Keep only the analyses with the fewest + and #."),
            Option("-k --keep-compounds", "Keep them all."),
            Option("-W --show-weights", "Print the weights."),
            Option("-N --analyses=N", "Print at most N results a word."),
            Option("-l --weight-classes=N", "Print only the results of the N lowest weights."),
            Option("-c --case-sensitive", "A capital does not match its small letter."),
            Option("-w --dictionary-case", "Keep the case that the net gives."),
            Option("-X --raw", "Both of those, and read plain text."),
            Option("-z --null-flush", "Answer and copy each NUL at once."),
            refused("-t --tokenize"),
        ],
        _proc,
        "NET [INFILE [OUTFILE]]",
    ),
]
