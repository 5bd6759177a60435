from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

cdef bint spread_backwards(vector[uint64_t]* bits, vector[uint64_t]* empty_arcs) except -1
