cimport cython
from libcpp.vector cimport vector

from lexfst.runtime.kernels.hashing cimport PairMap
from lexfst.runtime.kernels.structs cimport Arc

@cython.final
cdef class Graph:
    cdef vector[int] first
    cdef vector[Arc] arcs
    cdef vector[float] finals
    cdef list known_labels
    cdef readonly int start
    cdef readonly bint is_minimal
    cdef bint is_trim
    cdef void clear(self)
    cdef void expect(self, size_t states, size_t arcs)
    cdef void close_state(self, float final)
    cdef void check_state(self, int state)
    cdef void reverse(self, vector[int]* ends, vector[int]* sources)
    cdef vector[char] useful(self) except *
    cdef bint mark_useful_by_sweeps(self, vector[char]* marks) except -1
    cdef void drop_useless(self)

@cython.final
cdef class GraphBuilder:
    cdef vector[int] sources
    cdef vector[Arc] arcs
    cdef vector[float] finals
    cpdef int add_state(self) except -1
    cpdef void add_arc(self, int source, int upper, int lower, float weight, int target)
    cpdef void set_final(self, int state, float weight)
