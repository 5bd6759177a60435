"""Random grammars and nets."""

import pynini

import lexfst


def twolc_context(rng, atoms, depth=2):
    choice = rng.randrange(12) if depth else 0
    if choice < 5:
        return rng.choice(atoms)
    one, two = (twolc_context(rng, atoms, depth - 1) for _ in range(2))
    forms = [f"{one} {two}", f"[ {one} | {two} ]", f"[ {one} ]*", f"( {one} )", f"\\[ {rng.choice(atoms)} ]"]
    return [*forms, f"[ {one} ]/[ {rng.choice(atoms)} ]", f"[ {one} - {two} ]"][choice - 5]


def twolc_grammar(rng, diacritics=False):
    atoms = ["a", "b", "c", "a:", ":b", "a:b", "V", "V:", ":0", "?", ".#.", "#", "c:0"] + [
        "%^",
        "%^:0",
    ] * diacritics
    centres = ["a:b", "a:c", "c:0", "a:b | c:0", "0:x", "V:b", "b:a", "X:c"]

    def contexts():
        sides = [twolc_context(rng, atoms) if rng.random() < 0.7 else "" for _ in range(4)]
        return " ".join(f"{left} _ {right} ;" for left, right in [sides[:2], sides[2:]][: rng.choice([1, 1, 2])])

    rules = []
    for number in range(1 if diacritics else rng.randint(1, 4)):
        centre = rng.choice(centres)
        arrow = rng.choice(["<=>", "<=>", "=>", "<=", "/<="])
        if centre == "0:x":
            rules.append(
                f'"{number}" 0:x {rng.choice(["<=>", "=>"])} {rng.choice("abc")}: _ {rng.choice("abc")}: ;'
            )
            continue
        exception = f" except {contexts()}" if rng.random() < 0.25 else ""
        where = " where X in (a b) ;" if "X" in centre else ""
        rules.append(f'"{number}" {centre} {arrow} {contexts()}{exception}{where}')
    marks = "Diacritics %^ ;\n" * diacritics
    return f"Alphabet a b c a:b a:c c:0 # ;\n{marks}Sets\nV = a b ;\nRules\n" + "\n".join(rules) + "\n"


def lexc_regex(rng, depth=3, pairs=True):
    choice = rng.randrange(14) if depth else 0
    if choice < 3:
        return rng.choice(["a", "b", "c", "?", "0", "{ab}"] + ["a:b", "c:0", "?:a"] * pairs)
    one, two = (lexc_regex(rng, depth - 1, pairs) for _ in range(2))
    plain, other = (lexc_regex(rng, depth - 1, False) for _ in range(2))
    forms = [
        f"{one} {two}",
        f"{one} {two}",
        f"[ {one} | {two} ]",
        f"[ {one} ]*",
        f"( {one} )",
        f"[ {one} ]^{{1,2}}",
    ]
    forms += [f"[ {plain} - {other} ]", f"[ {plain} & {other} ]", f"[ ~[ {plain} ] ]"]
    forms += (
        [f"[ [ {one} ] .o. [ {two} ] ]", f"[ [ {plain} ] .x. {rng.choice('ab0')} ]"]
        if pairs
        else [f"$[ {plain} ]", "\\a"]
    )
    return forms[choice - 3]


def sfst_expression(rng, depth=3):
    choice = rng.randrange(16) if depth else 0
    if choice < 4:
        return rng.choice(["a", "b", "c", "a:b", "c:<>", "[ab]", "[ab]:[bc]", ".", "a:.", "{ab}:{c}"])
    one, two = (sfst_expression(rng, depth - 1) for _ in range(2))
    forms = [f"{one} {two}", f"{one} {two}", f"({one} | {two})", f"({one})*", f"({one} | <>)", f"({one} & {two})"]
    forms += [
        f"({one} - {two})",
        f"({one} || {two})",
        f"(^({one}))",
        f"(^_({one}))",
        f"({one} << c)",
        f"(.* - {one})",
    ]
    return forms[choice - 4]


def sfst_program(rng):
    def side():
        return rng.choice(["", "a", "b", "(c)", "(a|c)", "(b c*)", "(ab)"])

    left, right = side(), side() or "c"
    kind = rng.randrange(4)
    alphabet = "a b c a:b c:<>" if kind < 3 else rng.choice(["a b c", "a b c", "a b c:b c"])
    if kind == 0:
        body = sfst_expression(rng)
    elif kind == 1:
        centre = " ".join(map(rng.choice, (["a", "[ac]"], ["<=>", "=>", "<="], ["b", "[b<>]"])))
        body = f"{left} {centre} {right}"
        alphabet += " c:b a:<>"
    elif kind == 2:
        arrow = rng.choice(["", "^", "_"]) + rng.choice(["=>", "<=", "<=>"])
        body = f"({rng.choice(['a:b', 'a:b c', 'c:<>', 'a:b | c'])}) {arrow} ({left} __ {right}, {side()} __ a)"
    else:
        arrow = rng.choice(["^->", "_->", "/->", "\\->"])
        centres = ["a:b", "{ab}:{ba}", "a:b | b:a", "a:b+"] + ["{aa}:b", "a:{bb}"] * (arrow[0] in "^_")
        context = "()" if arrow[0] in "^_" and rng.random() < 0.2 else f"({left} __ {right})"
        body = f"({rng.choice(centres)}) {arrow}{rng.choice(['', '', '?'])} {context}"
    return f"ALPHABET = {alphabet}\n{body}\n"


def random_fst(rng, uppers, lowers, weights=(0,), cyclic=False):
    """An FST with a symbol table; "" is epsilon. If not cyclic, its arcs only lead forward."""
    table = pynini.SymbolTable()
    for name in dict.fromkeys(["<eps>", *filter(None, [*uppers, *lowers])]):
        table.add_symbol(name)
    fst, count = pynini.Fst(), rng.randint(2, 7)
    fst.add_states(count)
    fst.set_start(0)
    for _ in range(rng.randint(count, 3 * count)):
        source = rng.randrange(count - 1)
        upper, lower = (table.find(rng.choice(side) or "<eps>") for side in (uppers, lowers))
        fst.add_arc(
            source, pynini.Arc(upper, lower, rng.choice(weights), rng.randrange(0 if cyclic else source + 1, count))
        )
    for state in {count - 1, rng.randrange(count)}:
        fst.set_final(state, rng.choice(weights))
    return fst.set_input_symbols(table).set_output_symbols(table)


def every_path(fst):
    """The upper symbols, lower symbols and weight of each path of an acyclic FST."""
    table = fst.input_symbols()

    def walk(state, upper, lower, weight):
        if float(fst.final(state)) != float("inf"):
            yield upper, lower, weight + float(fst.final(state))
        for arc in fst.arcs(state):
            above, below = ([table.find(label)] * bool(label) for label in (arc.ilabel, arc.olabel))
            yield from walk(arc.nextstate, upper + above, lower + below, weight + float(arc.weight))

    return list(walk(fst.start(), [], [], 0.0))


def random_net(rng, *arguments, **options):
    return lexfst.Net(random_fst(rng, *arguments, **options))
