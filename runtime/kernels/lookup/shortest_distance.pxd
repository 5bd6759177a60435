cimport cython
from libcpp.queue cimport priority_queue
from libcpp.vector cimport vector

from lexfst.runtime.kernels.graph cimport Graph

@cython.final
cdef class BackwardPass:
    cdef vector[int] order
    cdef vector[int] ranks
    cdef vector[int] ends
    cdef vector[int] sources
    cdef vector[char] is_waiting
    cdef priority_queue[int] waiting
    cdef vector[int] postponed
    cdef size_t first_round
    cdef int current
    cdef void rank_states(self, Graph graph)
    cdef int next_state(self) except -2
    cdef void changed(self, int state)
