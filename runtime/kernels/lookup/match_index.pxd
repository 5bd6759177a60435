cimport cython
from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

from lexfst.runtime.kernels.graph cimport Graph
from lexfst.runtime.kernels.hashing cimport PairMap
from lexfst.runtime.kernels.lookup.flag_settings cimport FlagSettings

@cython.final
cdef class MatchIndex:
    cdef Graph graph
    cdef vector[char] actions
    cdef vector[int] operands
    cdef vector[char] bits
    cdef vector[uint64_t] next_symbols
    cdef FlagSettings flags
    cdef vector[int] global_features
    cdef bint looks_left
    cdef bint has_captures
    cdef int append(self, Graph graph, bint upward) except -1
    cdef bint give_bits(self) except -1
    cdef bint find_next_symbols(self) except -1
    cdef uint64_t explore_context(self, int start, vector[int]* ends) except? 0
    cdef int with_globals_of(self, int own, int other) except -1
