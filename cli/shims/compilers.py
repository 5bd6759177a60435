"""Stand-ins for HFST's compilers of lexicons, rules and expressions."""

from pathlib import Path

from lexfst import LexfstError, support, tools
from lexfst.cli.shims import hfst_options, stdio
from lexfst.cli.shims.declaration import Call, Command, Option, UsageError, ignored, refused

# HFST's warnings that mean lost words, with lexfst's names for them. Only these can fail a build, since a
# Makefile's -Werror was not written with lexfst's further warnings in mind.
_SERIOUS = {"missing-lexicons": "undefined-continuation", "one-sided-flags": "one-sided-flag"}
_HARMLESS = "unused-lexicons", "repeated-lexicons", "missing-alphabets", "unnecessary-escapes"


def _source(call: Call, name: str | None) -> Path | support.Input:
    """A named file as a Path, so that the files which it refers to are also looked for beside it."""
    source = stdio.read_file(name) if name is None or stdio.is_standard(name) else Path(name)
    stdio.protect(call.value("output"), [source])
    return source


def _is_warning_switch(text: str) -> bool:
    return text.removeprefix("no-") in ("all", "error", *_SERIOUS, *_HARMLESS)


def _with_warning_values(call: Call) -> Call:
    """Join -W with an operand that is meant as its value, as in `-W error`.

    HFST 3.17 allows such a blank. In 3.16, -W stands alone.
    """
    given, operands = [], list(call.operands)
    for key, value in call.given:
        if key == "Wstuff" and not value:
            value = next((name for name in operands if _is_warning_switch(name) and not Path(name).is_file()), "")
            if value:
                operands.remove(value)
        given.append((key, value))
    return Call(call.name, given, operands)


def _fatal_warnings(call: Call) -> set[str]:
    fatal, chosen = call.has("Werror"), set(_SERIOUS) if call.has("Werror") else set()
    for value in call.values("Wstuff"):
        if value and not _is_warning_switch(value):
            raise UsageError(f"there is no warning -W{value}")
        fatal = (fatal or value in ("", "error")) and value != "no-error"
        chosen = (chosen | (set(_SERIOUS) if value in ("", "all") else {value})) - {
            value[3:] * value.startswith("no-")
        }
    return {kind for name, kind in _SERIOUS.items() if fatal and name in chosen}


def _lexc(call: Call) -> None:
    call = _with_warning_values(call)
    fatal = _fatal_warnings(call)
    net = tools.lexc(
        [_source(call, name) for name in call.operands or ["-"]],
        hfst_options.back_end(call),
        align=call.has("alignStrings"),
        lexicon_flags=call.has("withFlags"),
        encode_weights=call.has("encode-weights"),
        **hfst_options.compiling(),
    )
    if errors := [item._replace(severity="error") for item in net.warnings if item.kind in fatal]:
        raise LexfstError(*errors)
    stdio.write_nets(call, [net])


def _twolc(call: Call) -> None:
    settings = {
        "resolve": call.has("resolve"),
        "join": not call.has("dont-resolve-right"),
        **hfst_options.compiling(),
    }
    stdio.write_nets(
        call, tools.twolc(_source(call, stdio.input_name(call)), hfst_options.back_end(call), **settings)
    )


def _compose_intersect(call: Call) -> None:
    lexicons, rules = stdio.read_operands(call)
    stdio.write_nets(call, tools.compose_intersect(lexicons, rules, invert=call.has("invert")))


def _regexp2fst(call: Call) -> None:
    nets = tools.regexp2fst(
        _source(call, stdio.input_name(call)),
        hfst_options.back_end(call),
        by_line=call.last_of("line", "semicolon") != "semicolon",
        disjunct=call.has("disjunct"),
        xerox=hfst_options.xerox_composition(call),
        flag_is_epsilon=hfst_options.flag_is_epsilon(call),
        encode_weights=call.has("encode-weights"),
    )
    stdio.write_nets(call, nets)


COMMANDS = [
    Command(
        "hfst-lexc",
        "Compile lexc files into a net.",
        [
            *hfst_options.COMMON,
            hfst_options.OUTPUT,
            hfst_options.FORMAT,
            Option("-A --alignStrings", "Pair the equal symbols of an entry's two sides."),
            Option("-F --withFlags", "Mark with a flag where a path enters a lexicon."),
            Option("-Q --Werror", "Fail on an undefined lexicon or a one-sided flag."),
            Option("-W --Wstuff[=WARNING]", "-Werror -Wall is the same; so is -W alone."),
            ignored("-M --minimizeFlags"),
            ignored("-R --renameFlags"),
            hfst_options.ENCODE_WEIGHTS,
            refused("-x --xerox-composition=VALUE", "ON", "on", "true", "yes"),
            refused("-X --xfst=VARIABLE"),
            Option("-9 --split-characters", "Make a symbol of each code point, as is always done here."),
        ],
        _lexc,
        "[INFILE...]",
    ),
    Command(
        "hfst-twolc",
        "Compile a twolc grammar into a net for each rule.",
        [
            Option("-h --help -u --usage", hfst_options.HELP.help),
            *hfst_options.UNARY[1:],
            hfst_options.FORMAT,
            Option("-R --resolve", "Resolve left-arrow conflicts."),
            Option("-D --dont-resolve-right", "Do not join right arrows."),
        ],
        _twolc,
    ),
    Command(
        "hfst-compose-intersect",
        "Put a lexicon under the intersection of rules.",
        [
            *hfst_options.BINARY,
            Option("-I --invert", "Put the rules above the lexicon."),
            ignored("-f --fast"),
            ignored("-e --encode-weights"),
            ignored("-a --harmonize"),
        ],
        _compose_intersect,
        "[LEXICON] [RULES]",
    ),
    Command(
        "hfst-regexp2fst",
        "Compile regular expressions into a net each.",
        [
            *hfst_options.UNARY,
            hfst_options.FORMAT,
            Option("-l --line", "Each line is an expression [default]."),
            Option("-S --semicolon", "Each expression ends with a semicolon."),
            Option("-j --disjunct", "Unite them."),
            hfst_options.XEROX,
            hfst_options.FLAG_IS_EPSILON,
            ignored("-e --epsilon=SYMBOL"),
            hfst_options.ENCODE_WEIGHTS,
            ignored("-M --do-not-minimize"),
            refused("-F --harmonize-flags"),
            refused("-H --do-not-harmonize"),
        ],
        _regexp2fst,
    ),
]
