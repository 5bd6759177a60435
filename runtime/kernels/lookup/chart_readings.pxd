cimport cython
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from lexfst.runtime.kernels.lookup.chart cimport Chart
from lexfst.runtime.kernels.lookup.match_structs cimport Choice

@cython.final
cdef class ChartReadings:
    cdef list names
    cdef vector[char] outputs
    cdef size_t most
    cdef size_t weight_classes
    cdef Chart chart
    cdef vector[Choice] path
    cdef vector[pair[float, vector[int]]] found
    cdef size_t count
    cdef long long budget
    cdef int best_final
    cdef size_t size
    cdef list of(self, Chart chart)
    cdef bint follow_back(self, int final) except -1
    cdef bint next_path(self) noexcept
    cdef bint closes_loop(self, Choice choice) noexcept
    cdef bint note_path(self) except -1
    cdef list as_objects(self)
    cdef tuple as_object(self, size_t number)
