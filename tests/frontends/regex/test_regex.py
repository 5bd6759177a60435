"""The calculus apart from its rules: tokens, operators, functions and errors, in scripts and in lexc's < >."""

import random

import pytest
from helpers import answers, failure, kinds, lines, needs, root, seeds, sh, words, write
from replace_model import random_rules, written

import lexfst
from lexfst.runtime.nets import composition_order, net_ops
from lexfst.runtime.nets.symbols import RESERVED


def outputs(net, inputs):
    return {word: " ".join(sorted(net.lookdown(word))) or None for word in inputs}


OPERATORS = [
    ("[m:n | o:p] .P. [m:q | r:q]", {"m": "n", "o": "p", "r": "q"}),
    ("m:n .p. [o:n | o:p]", {"m": "n", "o": "p"}),
    ("[m:n | o:p] .-u. m:q", {"m": None, "o": "p"}),
    ("[m:n | o:p] .-l. q:p", {"m": "n", "o": None}),
    ("[m:n | m:o | p:o] .O. n", {"m": "n", "p": "o"}),
    ("[m n] ./. o", {"moon": "moon", "omn": None, "mno": None}),
    ("{moon} /// [n | o n]", {"moo": "moo", "mo": "mo", "m": None}),
    ("m \\\\\\ {moon}", {"oon": "oon", "moon": None}),
    ("{moon} /\\/ {mo}", {"on": "on", "mo": None}),
    ("m:n <> [o p]", {"omp": "onp", "pom": None}),
    ("[m < n]", {"mzn": "mzn", "nzm": None}),
    ("[m > n]", {"mzn": None, "nzm": "nzm"}),
    ("`[m:n n, n, o p]", {"mo": "oo po", "mn": None}),
    ('[["@P.F.v@" m | n] "@R.F@"].f & ?', {"m": "m", "n": None}),
    ("m -> n || _ o", {"momz": "nomz"}),
    ("m -> n,o -> p||q_,_q", {"qmoq": "qnpq", "m": "m"}),
    ("m+ @> n ... o", {"mm": "nmonmo"}),
    ("m m >@ n", {"mmm": "mn"}),
    ("m+ (@->) n", {"mm": "mm n"}),
    ("m <-> n", {"m": "n", "n": None}),
    ("m -> n , o <- p", {"m": "n", "o": "o p", "p": None}),
    ("[m:n | o:?] -> || p _ .o. ~$[o | p p | m]", {"pm": "pn"}),
    ("m => n _ .#.", {"nm": "nm", "nmz": None}),
    ("?:m .o. m:? .o. z", {"z": "z", "y": "z"}),
    ("_eq(l [m | n | m n] r l [m | m n | o] r, l, r)", {"lmnrlmnr": "lmnrlmnr", "lmrlmnr": None, "lnrlor": None}),
    ("_eq(l m r, l, r)", {"lmr": "lmr"}),
    ("_isfunctional(m:n o:0 | m:0 o:n) p | _isfunctional(m:?) q", {"p": "p", "q": None}),
    ("_isidentity([m:0 0:m ?]*) p | _isidentity(m:0 ? 0:m) q", {"p": "p", "q": None}),
    ("_isunambiguous(m -> n) p | _isunambiguous(m 0:n | m) q", {"p": "p", "q": None}),
    ("_ambdom(m:0 0:n | 0:n m:0 | o:p | ? q:r | z q)", {"m": "m", "o": None, "zq": "zq", "yq": None}),
    ("_ambpart(m:n | m:o | p:q)", {"m": "n o", "p": None}),
    ("_notid(m:0 0:m | n:0 | [o:0]+ 0:o)", {"m": None, "n": "n", "o": None, "oo": "oo"}),
    ("_lm(mn:o) .o. ?", {"mn": "o"}),
    ("_close(m | ? n)", {"m": "m", "mn": "mn", "zn": None}),
    ("_sublabel(m:n n, n, o p)", {"mop": "opop"}),
]


@pytest.mark.parametrize(("expression", "expected"), OPERATORS)
def test_each_operator_works_in_a_script_and_in_a_lexicon(expression, expected):
    assert outputs(lexfst.compile_regex(expression), expected) == expected
    assert outputs(root(f"< {expression} > # ;"), expected) == expected


@pytest.mark.parametrize(
    ("dialect", "expression", "expected"),
    [
        ("xerox", "m? # n\n", {"mz": "mz"}),
        ("foma", "m?:n", {"m?": "n", "mz": None}),
        ("hfst", "m#n:o", {"m#n": "o"}),
        ("xerox", 'ε:m "\\t" "\\101" "\\" | "\\""', {"ε\tA\\": "m\tA\\", '"': '"'}),
        ("foma", '[m ∪ ε ∪ ∅] Σ "\\t"', {"z\\t": "z\\t", "mz\\t": "mz\\t"}),
        ("foma", "%+m(n)", {"+m": "+m", "+mn": "+mn"}),
        ("hfst", '%@P.F.v%@ m "@R.F@"', {"m": "m"}),
        ("xerox", "m=>n_", {"nm": "nm", "m": None}),
        ("xerox", "m(->)n", {"m": "m n"}),
        ("xerox", "\\m:n", {"z": "n", "m": None}),
        ("xerox", '"@_IDENTITY_SYMBOL_@":m n', {"nn": "mn", "zn": "mn"}),
        ("hfst", "0 -> m || n _", {"n": "nm"}),
        ("xerox", "m <- n || m _", {"mm": "mm mn", "nm": "nm"}),
        ("xerox", "m <- n || n _", {"nn": None, "nm": "nm nn"}),
        ("foma", "m <- n || m _", {"mmm": "mmm mmn mnm mnn"}),
        ("foma", "m -> n || o _ ,, _ p ,, q -> r", {"ommmpq": "onmnpr"}),
        ("foma", "m -> n || o _ , q -> r || _ p", {"oqmp": "ornp", "mq": "mq"}),
        ("foma", "m -> n:o", {"m": "o"}),
        ("xerox", '[? & "@P.F.v@"] m', {"m": "m"}),
        ("hfst", '[? & "@P.F.v@"] m', {"m": None}),
    ],
)
def test_the_dialects_of_a_script(dialect, expression, expected):
    assert outputs(lexfst.compile_regex(expression, dialect=dialect), expected) == expected


def test_weights_are_paid_once_for_each_piece_occurrence_and_slot():
    def weight(script, word):
        return [cost for _, cost in lexfst.compile_xfst(script + "\n").lookdown_weighted(word)]

    assert weight("regex m::1 -> n::2 || o::7 _ ;", "omom") == [6]
    assert weight("regex $::2 [m m] ;", "mmm") == [4]
    assert weight("list V m n ;\nregex [m::1]+ .m>. {oVV} ;", "omm") == [2]


@pytest.mark.parametrize(
    ("expression", "column", "message"),
    [
        ("m . n", 3, "unexpected '.'"),
        ("m ,o, n", 3, "is part of a rule"),
        ("m _ n", 3, "is part of a rule"),
        ("m -> n || o", 12, "expected '_' in the context"),
        ("m -> n || o _ p _ q", 17, "expected the end of the context"),
        ("m -> n || o _ , p -> q", 15, "this ',' stands between two rules"),
        ("m -> n || o _ ,, p _", 15, "this ',,' stands between two contexts"),
        ("[m -> n] ,, [o -> p]", 10, "cannot follow a rule in brackets"),
        ("m -> || o _", 3, "there is nothing after '->'"),
        ("m -> [. n .]", 6, "dotted brackets belong"),
        ("[. m .] n", 9, "expected an arrow"),
        ("m <- n ... o", 3, "markup"),
        ("m @-> n , o ->@ p", 3, "both from the left and from the right"),
        ("m <=> o _", 3, "two-level rules"),
        ("m <=> n _", 3, "two-level rules"),
        ("m:n -> o", 1, "must be a language"),
        ("m -> n:o", 6, "must be a language"),
        ("m => n:o _", 6, "must be a language"),
        ("`[m, n]", 7, "expected"),
        ("`[m, ?, n]", 6, "expected one symbol"),
        ("m(n)", 1, "there is no function 'm'"),
        ("_addsink(m)", 1, "'_addsink' is not part"),
        ("_lm(m, n)", 1, "takes 1 argument, not 2"),
        ("_flatten(m, n o)", 1, "needs one symbol"),
        ("_eq([l m* r]^2, l, r)", 1, "bounded length"),
        ("m ; n", 5, "more follows"),
    ],
)
def test_errors_in_a_script(expression, column, message):
    error = failure(lexfst.compile_regex, expression)
    assert message in str(error) and error.place.column == column, str(error)


def test_what_uses_itself_is_refused():
    assert "uses itself" in str(failure(lexfst.compile_xfst, "define F(X) m F(X) ;\nregex F(n) ;\n"))
    write("loop.regex", 'm @re"loop.regex" ;')
    assert "itself" in str(failure(root, '< @re"loop.regex" > # ;'))


def test_an_argument_used_twice_is_built_once():
    doubling = "".join(f"define F{n + 1}(X) F{n}(X) & F{n}(X) ;\n" for n in range(40))
    assert lexfst.compile_xfst(f"define F0(X) X | X ;\n{doubling}regex F40(m n) ;\n").paths == 1


@pytest.mark.parametrize(
    ("expression", "kind", "column"),
    [
        ("m -> n || _ .#. o", "dead-rule", 1),
        ("m -> n , [o & p] -> q", "dead-rule", 11),
        ("m .o. m -> n .o. m .o. m:o", "empty-net", 18),
    ],
)
def test_warnings_name_the_part_at_fault(expression, kind, column):
    warning = lexfst.compile_regex(expression).warnings[0]
    assert (warning.kind, warning.place.column) == (kind, column)


def test_a_rule_that_only_forbids_is_not_dead():
    assert kinds(lexfst.compile_regex("m -> ~[?*] || .#. _")) == []


# These are the first release's words and places.
@pytest.mark.parametrize(
    ("expression", "column", "message", "hint"),
    [
        ("m |", 7, "expected a symbol or an expression, but found '>'", "put % before it"),
        ("* m", 3, "expected a symbol or an expression, but found '*'", "put % before it"),
        ("m : ~n", 7, "expected a symbol or an expression, but found '~'", "put % before it"),
        ("[ m ( n ]", 11, "expected ')', but found ']'", "The '(' at <lexc>:3:7 is still open."),
        ("m ]", 5, "expected an operator or '>', but found ']'", ""),
        ("m:n:o", 6, "expected an operator or '>', but found ':'", ""),
        ("m ^ n", 5, "unexpected '^'", "write %^"),
        ('m "n', 5, "unexpected '\"'", 'write %"'),
        ("m < n", 1, "this expression is not closed by '>'", ""),
        ("m::1e99", 4, "the weight 1e99 is too large", ""),
        ('"\\u0000"', 3, "\\u0000 is not a character", ""),
        ("m .x. n .x. o", 5, "a cross product has two sides, not more", ""),
        ("\\m:n", 3, "'\\' needs a language, but its operand has pairs", ".u or .l"),
    ],
)
def test_errors_in_a_lexicon(expression, column, message, hint):
    error = failure(root, f"< {expression} > # ;").diagnostics[-1]
    assert (error.place.column, error.message) == (column, message) and hint in error.hint


@pytest.mark.parametrize("slip", ["m .o n", "m o. n", "m.o n", "m ,o, n", "m . o . n", "m .0. n", 'm @text"n"'])
def test_a_mistyped_operator_is_no_symbol_of_a_lexicon(slip):
    assert failure(root, f"< {slip} > # ;").place.line == 3


def test_punctuation_is_still_a_symbol_of_a_lexicon():
    net = root("< m.n , _ # @ = @P.F.v@ %.o > # ;\n< n @> # ;")
    assert sorted(net.lookdown("m.n,_#@=.o") + net.lookdown("n@")) == ["m.n,_#@=.o", "n@"]
    assert kinds(net).count("odd-character") == 3


def test_a_lexicon_in_foma_s_dialect_skips_what_foma_skips():
    net = root("< m . n ^ o? ∪ p @P.F.v@ > # ;", dialect="foma")
    assert sorted(net) == [("mno?", "mno?"), ("p", "p")] and kinds(net).count("odd-character") == 2


def test_a_lexicon_reads_files_of_each_kind():
    write("list", "mo\n\nn o\n")
    write("spaced", "m +N\nn 0\n\no p\n")
    write("rule", "V -> n ; # a comment\n")
    net = root('< 1 @txt"list" | 2 @stxt"spaced" | 3 [m o .o. @re"rule"] > # ;', "Definitions V = o ;")
    expected = {"1mo": "1mo", "1n o": "1n o", "2m+N": "2n", "2op": "2op", "3mo": "3mn"}
    assert outputs(net, expected) == expected


def test_flags_and_complements_in_a_lexicon():
    def accepts(expression):
        return (
            root(f"< {expression} > Next ;\nLEXICON Next\n@R.F@ # ;", "Multichar_Symbols @R.F@").lookdown("m") != []
        )

    assert accepts('m ~[~"@P.F.v@"]')
    assert not accepts('~[?* "@P.F.v@" ?*]')
    assert not accepts('m ? | n "@P.F.v@"')


def test_a_percent_sign_in_braces_follows_the_dialect():
    assert root("< {5%}:m > # ;", dialect="hfst").lookdown("5%") == ["m"]
    net = root("< {5%}}:m > # ;")
    assert net.lookdown("5}") == ["m"] and kinds(net) == ["dialect"]


def random_expression(rng, depth=3, pairs=True):
    if not depth or rng.random() < 0.1:
        return rng.choice(["a", "b", "c", "?", "0", "{ab}"] + ["a:b", "c:0", "0:c", "b:a"] * pairs)
    one, two = (random_expression(rng, depth - 1, pairs) for _ in range(2))
    plain, other = (random_expression(rng, depth - 1, False) for _ in range(2))
    forms = [f"{one} {two}"] * 3 + [f"{one} {sign} {two}" for sign in ("|", "|", ".P.", "<>", ".o.", ".O.")]
    forms += [f"{plain} {sign} {other}" for sign in ("&", "-", "/", "///", "\\\\\\", "<", ">")]
    forms += [f"{plain}*", f"({one})", f"~{plain}", f"$[{plain}]", f"{one}.r", f"{one}.i", f"{one}^2", f"{one}.u"]
    return f"[{rng.choice(forms)}]"


@needs("foma", "flookup")
def test_operators_agree_with_foma():
    rng, inputs = random.Random(2), words("abcz", 3)[1:]
    compared = 0
    for _ in seeds(60):
        expression = random_expression(rng)
        write("script", f"regex {expression};\nsave stack theirs\n")
        peer = sh("foma -q -f script >&2 && flookup -i theirs", lines(inputs), status=None)
        if peer.returncode == 0:  # foma crashes on a few
            net = lexfst.compile_regex(expression, dialect="foma", cache=False)
            assert {word: set(net.lookdown(word)) for word in inputs} == answers(peer.stdout), expression
            compared += 1
    assert compared > 50


def core(expression):
    return lexfst.compile_regex(expression, cache=False)._core


@pytest.mark.parametrize("seed", seeds(30))
def test_the_order_of_a_chain_does_not_show(seed, monkeypatch):
    rng = random.Random(seed)
    monkeypatch.setattr(composition_order, "_LARGE", 1)
    monkeypatch.setattr(composition_order, "_STEP", rng.choice([0.1, 1, 4]))
    symbols = ["a", "a", "b", "b", "c", "d:0", "0:a", '"@P.F.v@"', *["?"] * (seed % 5 == 0)]
    lexicon = " | ".join(" ".join(rng.choices(symbols, k=6)) for _ in range(60))
    links = [written(random_rules(rng, ["->", "(->)"])[:1]) for _ in range(4)]
    links += rng.sample(['c -> "@C.F@"', "c -> ?", "b -> a::1", "?* (0:c)", '("@D.G@") ?*', "z -> a"], 2)
    nets = [core(lexicon), *map(core, rng.sample(links, len(links)))]
    setting = rng.choice([(False, False), (False, True), (True, False)])
    expected = nets[0]
    for net in nets[1:]:
        expected = net_ops.compose(expected, net, *setting)
    result = composition_order.compose_chain(nets, *setting).minimized()
    assert (result.symbols, result.graph.records()) == (expected.symbols, expected.graph.records())


@pytest.mark.parametrize("seed", seeds(30))
def test_a_lazy_complement_is_the_complement(seed):
    rng = random.Random(seed)
    kept = f"[{random_expression(rng)} | ? a:? | .#. | b::1]^{{1,2}}"
    banned = " .o. ".join(f"[{random_expression(rng, 2)} | ?]*" for _ in range(rng.randint(0, 2))) or "?*"
    side = f"[{random_expression(rng)} .o. {banned}].{rng.choice('ul')}"
    plain = core(f"{kept} .o. ~[{side} 0]")
    for engine in ("kernels", "openfst"):
        lazy = lexfst.compile_regex(f"{kept} .o. ~{side}", engine=engine, cache=False)._core
        assert (lazy.symbols, lazy.graph.records()) == (plain.symbols, plain.graph.records())


def test_a_rule_does_not_keep_the_edge_in_its_alphabet():
    assert core("m -> n || .#. _").symbols == (*RESERVED, "m", "n")
