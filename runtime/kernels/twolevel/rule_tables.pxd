cimport cython
from libcpp.vector cimport vector

from lexfst.runtime.kernels.graph cimport Graph
from lexfst.runtime.kernels.hashing cimport Interner, PairMap

@cython.final
cdef class RuleTables:
    cdef int count
    cdef int pair_count
    cdef vector[int] table
    cdef vector[int] columns
    cdef vector[int] starts
    cdef vector[int] widths
    cdef vector[vector[int]] targets
    cdef vector[int] forward_starts
    cdef Interner sets
    cdef vector[int] rows
    cdef vector[int] members
    cdef int new_rows(self, size_t count, int width, int entry) except -1
    cdef void add_forwards(self, Graph graph, int width)
    cdef void add_backwards(self, Graph graph, int width)
    cdef int row_of_members(self, int rule) except -2
    cdef int fill_entry(self, int rule, int row, int label) except -2
