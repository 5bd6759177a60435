"""The commands of the script language: their names, their shorter spellings, and a line of help for each."""

from functools import cache, lru_cache
from typing import NamedTuple


class Help(NamedTuple):
    usage: str  # what follows the name
    text: str


_SOME_WORDS = "[NAME] [COUNT] [> FILE]"
_REPORT = "[NAME] [> FILE]"

GROUPS: dict[str, dict[str, Help]] = {
    "Expressions": {
        "regex": Help("EXPRESSION ;", "compile an expression and push its net"),
        "define": Help("NAME [EXPRESSION] ;", "name an expression's net, or pop the top net and name that"),
        "undefine": Help("NAME...", "forget definitions, or ALL of them"),
        "list": Help("NAME SYMBOL... ;", "name a class of symbols, for the merge operators"),
        "unlist": Help("NAME", "forget a list"),
    },
    "Files": {
        "source": Help("FILE", "run a script, with the same stack, definitions and variables"),
        "read lexc": Help("FILE", "compile a lexicon and push it"),
        "read text": Help("FILE", "push a list of words, one on each line"),
        "read spaced-text": Help("FILE", "push a list of words or pairs of words, with blanks between symbols"),
        "read att": Help("FILE", "push a net in AT&T text"),
        "read prolog": Help("FILE", "push a net in Prolog facts"),
        "load stack": Help("FILE", "push the nets of a saved file"),
        "load defined": Help("FILE", "restore saved definitions"),
        "save stack": Help("FILE", "save all nets of the stack"),
        "save defined": Help("FILE", "save all defined nets"),
        "write att": Help("[> FILE]", "write the top net as AT&T text"),
        "write prolog": Help("[> FILE]", "write the top net as Prolog facts"),
        "write dot": Help("[> FILE]", "write the top net for Graphviz"),
        "write text": Help("[> FILE]", "write the words of the top net, which must be a finite language"),
        "write spaced-text": Help("[> FILE]", "write the paths of the top net, with blanks between symbols"),
    },
    "Stack": {
        "push defined": Help("NAME", "push a defined net"),
        "pop stack": Help("", "drop the top net"),
        "clear stack": Help("", "drop all nets"),
        "turn stack": Help("", "reverse the order of the nets"),
        "rotate stack": Help("", "move the top net to the bottom"),
    },
    "Combining": {
        "compose net": Help("", "compose all nets of the stack, the top one uppermost"),
        "concatenate net": Help("", "concatenate all nets of the stack, the top one first"),
        "intersect net": Help("", "intersect all nets of the stack"),
        "shuffle net": Help("", "interleave all nets of the stack"),
        "union net": Help("", "unite all nets of the stack"),
        "crossproduct net": Help("", "pair the top language with the one below it"),
        "ignore net": Help("", "let the top net ignore the one below it"),
        "minus net": Help("", "take the second net from the top one"),
    },
    "Top net": {
        "invert net": Help("", "swap the two sides"),
        "reverse net": Help("", "reverse every path"),
        "negate net": Help("", "take the complement of a language"),
        "upper-side net": Help("", "keep the upper language"),
        "lower-side net": Help("", "keep the lower language"),
        "zero-plus net": Help("", "repeat any number of times"),
        "one-plus net": Help("", "repeat at least once"),
        "optional net": Help("", "add the empty string"),
        "sigma net": Help("", "take the union of the known symbols"),
        "label net": Help("", "take the union of the pairs on the arcs"),
        "compact sigma": Help("", "forget symbols that are on no arc, if the net has no unknown symbol"),
        "close sigma": Help("", "drop the arcs with unknown symbols"),
        "letter machine": Help("", "split multichar symbols into letters"),
        "ambiguous upper": Help("", "keep the upper strings that have several paths"),
        "extract ambiguous": Help("", "keep the paths of those upper strings"),
        "extract unambiguous": Help("", "keep the paths of the other upper strings"),
        "eliminate flag": Help("FEATURE", "compile the flag diacritics of one feature away"),
        "eliminate flags": Help("", "compile all flag diacritics away"),
        "twosided flag-diacritics": Help("", "put each flag diacritic on both sides of an arc of its own"),
        "compile-replace lower": Help("", "compile what stands between ^[ and ^] on the lower side"),
        "compile-replace upper": Help("", "compile what stands between ^[ and ^] on the upper side"),
        "substitute symbol": Help("SYMBOL... for SYMBOL", "rename a symbol, on both sides"),
        "substitute label": Help("PAIR... for PAIR", "replace a pair"),
        "substitute defined": Help("NAME for SYMBOL", "splice a defined net in for each arc with the symbol"),
        "name net": Help("NAME", "name the top net"),
    },
    "No effect": {
        f"{verb} net": Help("", "nothing: every net is minimal already")
        for verb in ("minimize", "determinize", "epsilon-remove", "prune", "sort", "complete")
    },
    "Words": {
        "apply up": Help("[WORD | < FILE [> FILE]]", "print the upper strings of a lower one"),
        "apply down": Help("[WORD | < FILE [> FILE]]", "print the lower strings of an upper one"),
        "apply med": Help("[WORD | < FILE [> FILE]]", "print the upper strings that are nearest to a word"),
        "print words": Help(_SOME_WORDS, "list the paths"),
        "print upper-words": Help(_SOME_WORDS, "list the upper strings"),
        "print lower-words": Help(_SOME_WORDS, "list the lower strings"),
        "print pairs": Help(_SOME_WORDS, "list upper and lower strings, with a tab between them"),
        "print random-words": Help(_SOME_WORDS, "list some paths at random"),
        "print random-upper": Help(_SOME_WORDS, "list some upper strings at random"),
        "print random-lower": Help(_SOME_WORDS, "list some lower strings at random"),
        "print random-pairs": Help(_SOME_WORDS, "list some pairs of strings at random"),
        "print shortest-string": Help(_REPORT, "show a shortest string of each side"),
        "print shortest-string-size": Help(_REPORT, "show its length"),
        "print longest-string": Help(_REPORT, "show a longest string of each side"),
        "print longest-string-size": Help(_REPORT, "show its length"),
    },
    "Display": {
        "print net": Help(_REPORT, "show all states and arcs"),
        "print size": Help(_REPORT, "count states, arcs and paths"),
        "print sigma": Help(_REPORT, "show the alphabet"),
        "print labels": Help(_REPORT, "show the pairs on the arcs"),
        "print label-tally": Help(_REPORT, "count the arcs of each pair"),
        "print flags": Help(_REPORT, "show the flag diacritics"),
        "print name": Help(_REPORT, "show the net's name"),
        "print stack": Help("[> FILE]", "show the size of each net of the stack, from the top"),
        "print stack-size": Help("[> FILE]", "count the nets of the stack"),
        "print defined": Help("[> FILE]", "show the definitions and functions"),
        "print lists": Help(_REPORT, "show the lists, or one"),
        "echo": Help("TEXT", "print the rest of the line"),
    },
    "Tests": {
        "test null": Help("", "whether the top net has no path"),
        "test non-null": Help("", "whether it has one"),
        "test identity": Help("", "whether it maps each string to itself alone"),
        "test functional": Help("", "whether no upper string has two lower ones"),
        "test unambiguous": Help("", "whether no upper string has two paths"),
        "test sequential": Help("", "whether the upper symbol always decides which arc to take"),
        "test upper-universal": Help("", "whether every string is on its upper side"),
        "test lower-universal": Help("", "whether every string is on its lower side"),
        "test upper-bounded": Help("", "whether no loop is empty on the upper side"),
        "test lower-bounded": Help("", "whether no loop is empty on the lower side"),
        "test infinitely-ambiguous": Help("", "whether some loop has nothing but flags on its upper side"),
        "test equivalent": Help("", "whether the top two nets have the same paths"),
        "test sublanguage": Help("", "whether the second net has every path of the top one"),
        "test overlap": Help("", "whether the top two nets share a path"),
        "assert": Help("TEST", "stop the script if the test is false"),
        "assert-stack": Help("COUNT", "stop the script unless the stack has so many nets"),
    },
    "Variables": {
        "set": Help("VARIABLE VALUE", "set a variable"),
        "show": Help("VARIABLE", "show a variable"),
        "show variables": Help("", "show all variables"),
        "quit": Help("", "end the script"),
    },
}
COMMANDS = {name: entry for group in GROUPS.values() for name, entry in group.items()}

_NO_MATRIX = "In lexfst's `apply med`, every edit costs 1."
_SHELL_ONLY = "It belongs to the interactive shell."
REFUSED = {  # commands of other xfsts -> why not here
    "system": "A script may not run other programs. Run that one from your Makefile.",
    **dict.fromkeys(["read cmatrix", "print cmatrix", "export cmatrix"], _NO_MATRIX),
    **dict.fromkeys(["view net", "inspect net"], "Use 'write dot', or 'lexfst draw'."),
    **dict.fromkeys(["help", "apropos"], _SHELL_ONLY),
    **dict.fromkeys(["alias", "print aliases"], "Put the commands in a file, and 'source' it."),
    **dict.fromkeys(["read properties", "add properties", "edit properties", "write properties"], ""),
    **dict.fromkeys(["substring net", "collect epsilon-loops", "lookup-optimize", "remove-optimization"], ""),
    **dict.fromkeys(["print directory", "print file-info", "print arc-tally", "print sigma-tally"], ""),
    **dict.fromkeys(["print sigma-word-tally", "write definition", "write definitions"], ""),
    **dict.fromkeys(["print label-maps", "print properties", "factorize", "sequentialize"], ""),
    **dict.fromkeys(["hfst", "license", "warranty"], ""),
}

_SHORTEST_BEGINNING = 3  # the fewest letters that a command may be cut short to
_OPTIONAL_FIRST_WORDS = ("read", "print", "apply", "test")  # `words` is `print words`
_OPTIONAL_LAST_WORDS = ("net", "stack")  # `pop` is `pop stack`
_OTHER_SPELLINGS = {
    "regex": ["read regex", "re", "reg", "rege"],
    "define": ["def", "defi", "defin"],
    "push defined": ["push"],
    "quit": ["exit", "bye", "stop"],
    "load stack": ["loads"],
    "load defined": ["loadd"],
    "save stack": ["ss"],
    "save defined": ["saved"],
    "read att": ["ratt"],
    "read prolog": ["rpl"],
    "read text": ["rt"],
    "read spaced-text": ["rs"],
    "write att": ["watt"],
    "write prolog": ["wpl"],
    "write dot": ["print dot", "dot", "wdot"],
    "write text": ["wt"],
    "write spaced-text": ["wspaced-text"],
    "intersect net": ["conjunct"],
    "union net": ["disjunct"],
    "minus net": ["subtract"],
    "minimize net": ["minimise", "minimise net", "min", "min net"],
    "determinize net": ["determinise", "determinise net", "det"],
    "prune net": ["cleanup", "cleanup net"],
    "sort net": ["sort in", "sort out", "sort input", "sort output"],
    "twosided flag-diacritics": ["twosided flags", "tfd"],
    "compile-replace lower": ["com-rep lower"],
    "compile-replace upper": ["com-rep upper"],
    "print shortest-string": ["pss"],
    "print shortest-string-size": ["psz", "print shortest-string-length"],
    "print lists": ["print list"],
    "print defined": ["pdefined"],
    "test equivalent": ["equ", "te"],
    "test non-null": ["tnn"],
    "test null": ["tnu"],
    "test identity": ["tid"],
    "test functional": ["tfu"],
    "name net": ["name"],
    "print sigma": ["sigma"],
    "label net": ["label"],
    "test infinitely-ambiguous": ["infinitely ambiguous", "test infinitely ambiguous"],
}
_WHOLE_SPELLINGS = {  # unlike the spellings above, these cannot be cut short
    "define": ["de"],
    "quit": ["au revoir", "auf wiedersehen", "has", "hyvästi", "näkemiin", "viszlát"],
    "pop stack": ["po"],
    "push defined": ["pu"],
    "name net": ["na"],
    "one-plus net": ["on"],
    "zero-plus net": ["ze"],
    "sort net": ["so"],
    "close sigma": ["close"],
    "ambiguous upper": ["ambiguous"],
    "extract ambiguous": ["examb"],
    "extract unambiguous": ["exunamb"],
    "print longest-string": ["pls"],
    "print longest-string-size": ["plz"],
    "print name": ["pname"],
    "test functional": ["tf"],
    "test identity": ["ti"],
    "test unambiguous": ["tunam"],
    "test sequential": ["tseq"],
    "test upper-universal": ["tuu"],
    "test lower-universal": ["tlu"],
    "test upper-bounded": ["tub"],
    "test lower-bounded": ["tlb"],
    "test infinitely-ambiguous": ["tia"],
    "test sublanguage": ["ts"],
    "test overlap": ["to"],
    "system": ["sy"],
    "license": ["licence"],
    "add properties": ["add"],
    "edit properties": ["edit"],
    "read properties": ["rprops"],
    "print properties": ["print props", "write props"],
    "collect epsilon-loops": ["epsilon-loops"],
    "lookup-optimize": ["lookup-optimise"],
    "remove-optimization": ["remove-optimisation"],
    "print sigma-tally": ["sitally"],
    "write definition": ["wdef"],
    "write definitions": ["wdefs"],
}
# If a command that is cut short could be several, it is the first of these that fits.
_PREFERRED = (
    *("print lower-words", "print upper-words", "print sigma", "print net", "print stack", "print shortest-string"),
    *("assert", "test sequential", "sort net", "read prolog"),
)


@cache
def spellings() -> dict[str, str]:
    """Each way to write a command -> its full name."""
    whole = {spelling: name for name, others in _WHOLE_SPELLINGS.items() for spelling in others}
    return _long_spellings() | whole


@cache
def _long_spellings() -> dict[str, str]:
    found = {}
    for name in [*REFUSED, *COMMANDS]:
        first, _, last = name.partition(" ")
        if first in _OPTIONAL_FIRST_WORDS:
            found[last] = name
        if last in _OPTIONAL_LAST_WORDS and first not in _OPTIONAL_FIRST_WORDS:
            found[first] = name
    for name in [*REFUSED, *COMMANDS]:
        found |= dict.fromkeys([name, *_OTHER_SPELLINGS.get(name, ())], name)
    return found


@lru_cache(maxsize=1024)
def completed(spelling: str) -> str | None:
    """The full name of a command whose words may be cut short: `pr sig` gives `print sigma`."""
    if spelling in spellings() or len(spelling) < _SHORTEST_BEGINNING:
        return spellings().get(spelling)
    beginnings = spelling.split()
    fitting = {
        name
        for other, name in _long_spellings().items()
        if len(words := other.split()) == len(beginnings) and all(map(str.startswith, words, beginnings))
    }
    return fitting.pop() if len(fitting) == 1 else next(filter(fitting.__contains__, _PREFERRED), None)
