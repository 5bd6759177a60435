# Plain C data and inline helpers that the kernels share; there is no module behind them.
from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport uint64_t

cdef struct Arc:
    int upper
    int lower
    float weight
    int target

# An entry of a `PairMap`: the two halves of the key, and the value, which is -1 if the slot is free.
cdef struct Slot:
    int left
    int right
    int value

# A flag diacritic: the character code of its operator, and the numbers of its feature and its value.
cdef struct Operation:
    int letter
    int feature
    int value

# An entry on the stack of a look-up: a state, a position in the input, and a setting of the flags.
# `output` is the label that the last arc writes, and `depth` the length of the output before that label.
# `weight` is that of the path so far.
cdef struct Item:
    int state
    int position
    int setting
    int output
    float weight
    int depth

# An entry on the heap of the search for the nearest strings; see `lookup/nearest_strings.py`.
cdef struct EditStep:
    int kind
    int prefix
    int label
    int subset
    int position

cdef union Bits:
    float real
    int whole

cdef inline int bits_of(float weight) noexcept:
    cdef Bits bits
    bits.real = weight + <float>0.0  # -0.0 and 0.0 are one weight
    return bits.whole

cdef inline float weight_of(int whole) noexcept:
    cdef Bits bits
    bits.whole = whole
    return bits.real

cdef inline uint64_t mix(uint64_t seed, uint64_t item) noexcept:
    seed = (seed + item + 1) * 0x9E3779B97F4A7C15ULL
    return seed ^ (seed >> 32)

cdef inline uint64_t join(unsigned int high, unsigned int low) noexcept:
    return (<uint64_t>high << 32) | low

# Among arcs that are sorted by `upper`, from `low` to `high`: where those with this label begin.
cdef inline int first_reading(const Arc* arcs, int label, int low, int high) noexcept:
    cdef int middle
    while low < high:
        middle = (low + high) >> 1
        if arcs[middle].upper < label:
            low = middle + 1
        else:
            high = middle
    return low

# Every construction that can explode calls this often. It enforces the limit on states, and lets Ctrl-C in.
# Arcs are limited too, so that the default limit is reached within about 2 GB of memory:
#
#   limit on states        most arcs
#   up to about 645,000    16 * (limit + 256)
#   above that             3 * limit + 2**23, and always fewer than 2**30
cdef inline int check_growth(size_t states, size_t arcs, size_t limit) except -1:
    if states > limit or arcs // 16 > limit + 256 or arcs > limit * 3 + (1 << 23) or arcs >> 30:
        raise OverflowError("too many states")
    return PyErr_CheckSignals()
