"""The options that many of HFST's commands have, and the functions that read their values from a call.

The stand-ins for foma and SFST borrow the few that they have too.
"""

from typing import Any

from lexfst import support, tools
from lexfst.cli.shims.declaration import Call, Option, RefusalError, UsageError, ignored

HELP = Option("-h --help", "Print this help.")
VERSION = Option("-V --version", "Print the version.")
COMMON = [
    HELP,
    VERSION,
    Option("-v --verbose", "Print more, where the command's result is a report."),
    Option("-q --quiet -s --silent", "Print no warnings."),
    ignored("-d --debug"),
    ignored("--color --colour[=WHEN]"),
]
INPUT = Option("-i --input=INFILE", "The file to read [default: standard input].")
OUTPUT = Option("-o --output=OUTFILE", "The file to write [default: standard output].")
UNARY = [*COMMON, INPUT, OUTPUT]
BINARY = [
    *COMMON,
    Option("-1 --input1=INFILE1", "The first operand [default: standard input]."),
    Option("-2 --input2=INFILE2", "The second operand."),
    OUTPUT,
    Option("-C --do-not-convert", "Fail if the operands have different back ends."),
]
FORMAT = Option("-f --format=FORMAT", "The back end [default: openfst-tropical].")
XEROX = Option("-x --xerox-composition=ON|OFF", "Whether ? matches flags in a composition.")
ENCODE_WEIGHTS = Option("-E --encode-weights", "Keep paths apart that differ only in their weights.")
FLAG_IS_EPSILON = Option("-X --xfst=flag-is-epsilon", "Let flags pass unseen through a composition.")

_OTHER_NAMES = {
    **dict.fromkeys(["openfst", "ofst", "ofst-tropical", "tropical-weight", "tropical"], "openfst-tropical"),
    **dict.fromkeys(["ofst-log", "log-weight", "log"], "openfst-log"),
    **dict.fromkeys(["optimized-lookup", "ol", "olw"], "optimized-lookup-weighted"),
    "olu": "optimized-lookup-unweighted",
}


def back_end(call: Call) -> str:
    given = (call.value("format") or "openfst-tropical").lower()
    name = _OTHER_NAMES.get(given, given)
    if name == "xfsm":
        raise RefusalError("--format xfsm")
    if name not in tools.BACK_ENDS:
        raise UsageError(f"--format takes one of {', '.join(tools.BACK_ENDS)}, not '{given}'")
    return name


def xerox_composition(call: Call) -> bool:
    choices = "ON", "on", "yes", "true", "OFF", "off", "no", "false"
    return any(value in choices[:4] for value in call.choice("xerox-composition", choices)[-1:])


def flag_is_epsilon(call: Call) -> bool:
    return bool(call.choice("xfst", ["flag-is-epsilon"]))


def is_quiet(call: Call) -> bool:
    return call.last_of("quiet", "verbose") == "quiet"


def is_verbose(call: Call) -> bool:
    return call.last_of("quiet", "verbose") == "verbose"


def compiling() -> dict[str, Any]:
    """The options of a compiling function."""
    return {"cache": True, "jobs": support.processors()}
