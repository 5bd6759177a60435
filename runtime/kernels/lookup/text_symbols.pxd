cimport cython
from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

from lexfst.runtime.kernels.longest_match cimport LongestMatch
from lexfst.runtime.kernels.lookup.match_index cimport MatchIndex

@cython.final
cdef class TextSymbols:
    cdef MatchIndex index
    cdef object describe
    cdef bint has_escapes
    cdef bint has_edges
    cdef LongestMatch known
    cdef list texts
    cdef vector[int] first_label
    cdef vector[int] labels
    cdef vector[uint64_t] bits
    cdef vector[char] is_letter
    cdef int add(self, str text, object labels, bint is_letter) except -1
    cdef int learn(self, str text) except -1
    cdef bytes cut(self, bytes data, bint is_whole, vector[int]* symbols)
