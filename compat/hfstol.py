"""HFST's optimized-lookup format: an index table over a table of transitions."""

import math
import struct
from itertools import groupby
from operator import itemgetter

from lexfst.compat import hfst
from lexfst.runtime.kernels.graph import Sketch
from lexfst.runtime.nets.symbols import EMPTY, IDENTITY, UNKNOWN, SymbolTable, flags_in
from lexfst.runtime.nets.transducer import Transducer
from lexfst.runtime.plumbing.binary import Reader
from lexfst.runtime.plumbing.diagnostics import error

_NO_SYMBOL, _NO_TARGET, _TRANSITIONS = 0xFFFF, 0xFFFFFFFF, 1 << 31
_TRIES = 48  # places tried for a state among the gaps of the index table

Arc = tuple[int, int, int, int, float]  # index key, input, output, target, weight


def write(net: Transducer, weighted: bool) -> bytes:
    graph, flags = net.graph, flags_in(net.symbols)
    if len(net.symbols) >= _NO_SYMBOL:
        raise error(f"optimized lookup holds at most {_NO_SYMBOL - 1} symbols, and this net has {len(net.symbols)}")
    pairs = graph.labels()
    read = {upper for upper, _ in pairs}
    if read & {UNKNOWN, IDENTITY}:  # only input symbols count as known there, so all characters must be such
        read.update(label for label, name in enumerate(net.symbols) if len(name) == 1)
    inputs = [0, *sorted(read - {0, *flags})]
    order = list(dict.fromkeys([*inputs, *flags, *(lower for _, lower in pairs)]))
    codes = {label: code for code, label in enumerate(order)}
    states: list[list[Arc]] = [
        sorted(
            (0 if x in flags else codes[x], codes[x], codes[y], target, w) for x, y, w, target in graph.arcs_of(s)
        )
        for s in range(graph.states)
    ]
    starts = [0]
    for arcs in states:
        starts.append(starts[-1] + len(arcs) + 1)
    index, places = _lay_out_index(net, states, starts, weighted)
    index += [(_NO_SYMBOL, _NO_TARGET)] * (len(inputs) + 1)
    addresses = [places.get(state, _TRANSITIONS + starts[state]) for state in range(graph.states)]
    layout = struct.Struct("<HHIf" if weighted else "<HHI")
    width = 4 if weighted else 3
    rows = []
    for state, arcs in enumerate([*states, []]):
        final = graph.final(state) if state < graph.states else math.inf
        rows.append(layout.pack(*(_NO_SYMBOL, _NO_SYMBOL, _NO_TARGET if final == math.inf else 1, final)[:width]))
        rows += [layout.pack(*(x, y, addresses[target], weight)[:width]) for _, x, y, target, weight in arcs]
    sizes = struct.pack("<HH13I", len(inputs), len(order), len(index), len(rows), 0, 0, weighted, 1, 1, 1, *[0] * 5)
    names = "".join(f"{net.symbols[label]}\0" for label in order).encode()
    table = b"".join([struct.pack("<HI", *entry) for entry in index])
    return hfst.header("HFST_OLW" if weighted else "HFST_OL", net.name) + sizes + names + table + b"".join(rows)


def _lay_out_index(
    net: Transducer, states: list[list[Arc]], starts: list[int], weighted: bool
) -> tuple[list[tuple[int, int]], dict[int, int]]:
    """Interleave the states that need an index: the start, and each with arcs on several inputs."""
    entries: dict[int, tuple[int, int]] = {}
    places: dict[int, int] = {}
    end = frontier = 0
    for state in dict.fromkeys([net.graph.start, *range(len(states))]):
        arcs = states[state]
        if state != net.graph.start and (not arcs or arcs[0][1] == arcs[-1][1]):
            continue
        final = net.graph.final(state)
        mark = (
            _NO_TARGET if final == math.inf else struct.unpack("<I", struct.pack("<f", final))[0] if weighted else 1
        )
        wanted, row = {0: (_NO_SYMBOL, mark)}, _TRANSITIONS + starts[state] + 1
        for key, run in groupby(arcs, itemgetter(0)):
            wanted[key + 1] = key, row
            row += len(list(run))
        fitting = (at for at in range(frontier, frontier + _TRIES) if not any(at + x in entries for x in wanted))
        places[state] = place = next(fitting, end)
        entries.update((place + offset, entry) for offset, entry in wanted.items())
        end, frontier = max(end, place + max(wanted) + 1), place + 1
    return [entries.get(at, (_NO_SYMBOL, _NO_TARGET)) for at in range(end)], places


def read(reader: Reader) -> Transducer:
    input_count, symbol_count, index_size, row_count, _, _, weighted = reader.fields("HH13I")[:7]
    names = [reader.terminated_text() for _ in range(symbol_count)]
    table = SymbolTable()
    labels = [table.add(name if code and name else EMPTY) for code, name in enumerate(names)]
    free = {0, *flags_in(names)}
    index = reader.table("HI", index_size)
    rows = reader.table("HHIf" if weighted else "HHI", row_count)
    runs: dict[int, list[tuple[int, int]]] = {}  # for each position of the index, the entries that belong to it
    for at, (symbol, target) in enumerate(index):
        if symbol < input_count:
            runs.setdefault(at - 1 - symbol, []).append((symbol, target - _TRANSITIONS))
    sketch, budget = Sketch(), 4 * row_count
    numbers, queue = {0: sketch.add_state()}, [0]
    try:
        for state, address in enumerate(queue):
            if address >= _TRANSITIONS:
                at = address - _TRANSITIONS
                if rows[at][2] == 1:
                    sketch.set_final(state, rows[at][3] if weighted else 0)
                listed = [(_NO_SYMBOL, at + 1)]
            else:
                symbol, mark = index[address]
                if symbol == _NO_SYMBOL and mark != _NO_TARGET:
                    sketch.set_final(state, struct.unpack("<f", struct.pack("<I", mark))[0] if weighted else 0)
                listed = runs.get(address, [])
            for symbol, at in listed:
                while 0 <= at < row_count and (row := rows[at])[0] != _NO_SYMBOL:
                    if symbol not in (_NO_SYMBOL, 0 if row[0] in free else row[0]):
                        break
                    if row[2] not in numbers:
                        numbers[row[2]] = sketch.add_state()
                        queue.append(row[2])
                    sketch.add_arc(
                        state, labels[row[0]], labels[row[1]], row[3] if weighted else 0, numbers[row[2]]
                    )
                    at, budget = at + 1, budget - 1
                    if budget < 0:
                        raise ValueError
    except (IndexError, ValueError):
        raise reader.damaged("its tables point outside themselves, or hold a weight that is no number") from None
    return Transducer(tuple(table.names), sketch.finish())
