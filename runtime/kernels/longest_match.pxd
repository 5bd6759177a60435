cimport cython
from libcpp.vector cimport vector

from lexfst.runtime.kernels.hashing cimport PairMap

@cython.final
cdef class LongestMatch:
    cdef PairMap children
    cdef vector[int] labels
    cdef vector[int] first
    cdef vector[char] has_children
    cdef int length
    cdef bint may_go_on
    cdef void add(self, bytes text, int label)
    cdef int match(self, const char* text, int size) noexcept
