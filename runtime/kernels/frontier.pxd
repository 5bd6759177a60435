cimport cython
from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

from lexfst.runtime.kernels.graph cimport Graph
from lexfst.runtime.kernels.hashing cimport PairMap

@cython.final
cdef class Frontier:
    cdef Graph result
    cdef size_t limit
    cdef PairMap numbers
    cdef vector[uint64_t] pairs
    cdef vector[uint64_t] targets
    cdef int left
    cdef unsigned int right
    cdef int advance(self, Graph left) except -1
    cdef void number_targets(self)
    cdef Graph finish(self)
