# Plain C data and inline helpers that the kernels share; there is no module behind them.
from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport uint64_t

cdef struct Arc:
    int upper
    int lower
    float weight
    int target

cdef struct Slot:
    int left
    int right
    int value

cdef struct Operation:
    int letter
    int feature
    int value

# A point of a look-up, with the output label and the weight of the arc that led to it, and the
# length of the output before that.
cdef struct Item:
    int state
    int position
    int setting
    int output
    float weight
    int depth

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

# Called often by each construction that can explode; it also lets Ctrl-C in. A limit on states also bounds arcs:
# 16 for each state allowed, and from some millions on 3, so that the default is met within about 2 GB.
cdef inline int check_growth(size_t states, size_t arcs, size_t limit) except -1:
    if states > limit or arcs // 16 > limit + 256 or arcs > limit * 3 + (1 << 23) or arcs >> 30:
        raise OverflowError("too many states")
    return PyErr_CheckSignals()
