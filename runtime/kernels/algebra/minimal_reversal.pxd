from lexfst.runtime.kernels.graph cimport Graph
from lexfst.runtime.kernels.hashing cimport PairMap

cdef struct Entry:
    int label
    int source

# Two independent sums over the states of a set. Sets with equal sums are taken to be equal.
cdef struct Print:
    unsigned long long one
    unsigned long long two

# The entries of one state that have one label.
cdef struct Run:
    Print total
    int label
    int begin
    int end
