# Plain C data and inline helpers that the kernels share; there is no module behind them.
from cpython.exc cimport PyErr_CheckSignals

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

# Called once a state by each construction that can explode; it also lets Ctrl-C in.
cdef inline int check_growth(size_t states, size_t arcs, size_t limit) except -1:
    if states > limit or arcs // 16 > limit + 256 or arcs >> 30:
        raise OverflowError("too many states")
    return PyErr_CheckSignals()
