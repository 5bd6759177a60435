cimport cython
from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

from lexfst.runtime.kernels.graph cimport Graph
from lexfst.runtime.kernels.hashing cimport PairMap

# For a state of the large graph: the first two states of the small graph that it is paired with.
# `numbers` has the number of each such pair plus one, or 0 if the place is free.
cdef struct Partners:
    unsigned int states[2]
    int numbers[2]

@cython.final
cdef class StatePairs:
    cdef Graph result
    cdef size_t limit
    cdef bint is_lopsided
    cdef vector[Partners] partners
    cdef PairMap numbers
    cdef vector[uint64_t] pairs
    cdef vector[uint64_t] targets
    cdef int left
    cdef unsigned int right
    cdef int advance(self, Graph left) except -1
    cdef int number_targets(self) except -1
    cdef int number_of(self, uint64_t pair) except -1
    cdef Graph finish(self)
