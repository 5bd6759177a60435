from lexfst.runtime.kernels.graph cimport Graph
from lexfst.runtime.kernels.hashing cimport PairMap

cdef struct IncomingArc:
    int label
    int source

# Two independent sums over the states of a set. Sets with equal sums are taken to be equal.
cdef struct Fingerprint:
    unsigned long long one
    unsigned long long two

# The arcs into one state that have one label: `incoming[begin:end]`. `total` is the fingerprint of their sources.
cdef struct Run:
    Fingerprint total
    int label
    int begin
    int end
