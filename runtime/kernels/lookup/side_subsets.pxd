cimport cython
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from lexfst.runtime.kernels.graph cimport Graph
from lexfst.runtime.kernels.hashing cimport Interner, PairMap
from lexfst.runtime.kernels.lookup.flag_settings cimport FlagSettings
from lexfst.runtime.kernels.structs cimport Arc

@cython.final
cdef class SideSubsets:
    cdef Graph graph
    cdef bint lower
    cdef readonly bint by_weight
    cdef float start_weight
    cdef vector[float] distances
    cdef FlagSettings flags
    cdef vector[int] flag_numbers
    cdef size_t most_points
    cdef Interner subsets
    cdef vector[int] first_move
    cdef vector[int] last_move
    cdef vector[size_t] absent_labels
    cdef vector[float] end_weights
    cdef vector[Arc] moves
    cdef vector[Arc] points
    cdef PairMap point_numbers
    cdef vector[pair[pair[int, int], pair[int, float]]] onward
    cpdef void forget(self)
    cdef int number_of(self, vector[int]* subset) except -1
    cdef int expand(self, int subset) except -1
    cdef float pushed(self, float weight, int source, float distance_after) noexcept
    cdef int follow_silent_arcs(self, int subset) except -1
    cdef int reach(self, int state, int setting, float weight) except -2
    cdef size_t add_move(self, size_t start) except 0
