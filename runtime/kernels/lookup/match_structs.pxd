# Plain C data of the kernels that match running text; there is no module behind them.
from libc.stdint cimport uint64_t

# What an arc that reads nothing does. It is decided by the arc's input label, or if that is epsilon, by its output.
cdef enum Action:
    NO_ACTION
    FLAG
    CALL
    OPEN_SCOPE
    CLOSE_SCOPE
    LEFT_CONTEXT
    RIGHT_CONTEXT
    NEGATIVE_LEFT_CONTEXT
    NEGATIVE_RIGHT_CONTEXT
    END_OF_CONTEXT
    PASS_THROUGH
    CAPTURE
    CAPTURED_TEXT

# What an output label adds to a reading.
cdef enum Output:
    NOTHING
    ITS_NAME
    THE_INPUT
    A_MARK

# The limits that a match can pass, as bits.
cdef enum Limit:
    LONG_MATCH = 1
    LONG_CONTEXT = 2
    MANY_PATHS = 4
    MANY_READINGS = 8
    ENDLESS_READINGS = 16

cdef enum:
    END_BIT = 63      # in a set of next symbols: a match may end here
    NO_SYMBOL = 0     # stands before and behind a text
    EDGE_SYMBOL = 1   # the edge of a unit of input, which pmatch writes as #

# All that the rest of a path depends on. `call`, `scope` and `captures` are numbers of cells, and 0 if there is none.
cdef struct Point:
    int state
    int setting
    int call
    int scope
    int captures

# A point at a position in the text. `links` is the latest link into it, and `best` the link of its lightest path.
cdef struct ChartItem:
    Point point
    int position
    int links
    int best
    float weight

# One way into the item `target`: from the item `previous` over `arc`. If the arc is a call, `callee` is the item in
# which the called net ended. A start has -1 for all three. `next` is the link before this one into the same item.
cdef struct Link:
    int previous
    int arc
    int callee
    float weight
    int target
    int next

# A pair of numbers that itself has a number, from which lists are made. The cell of a call also has two lists of
# `Member`s: the arcs that wait for the called net, and the items in which it has ended.
cdef struct Cell:
    int left
    int right
    int callers
    int ends

cdef struct Member:
    int item
    int arc
    int next

# A step that reads several symbols, and so arrives at a later position.
cdef struct Postponed:
    Point point
    Link link
    int position

# Where a path goes on after a context that holds.
cdef struct ContextEnd:
    int state
    int setting
    float weight

# A match that is remembered: how many symbols it has, and the `hoped_for` of its chart.
cdef struct KnownMatch:
    int length
    uint64_t hoped_for

# A step back along a path: the link chosen for an item. `parent` is the choice that led here. `caller` is the choice
# to go on from once the start of a called net is reached. Both are -1 if there is none.
cdef struct Choice:
    int item
    int link
    int parent
    int caller
