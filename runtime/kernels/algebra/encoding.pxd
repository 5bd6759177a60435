cimport cython
from libcpp.vector cimport vector

from lexfst.runtime.kernels.graph cimport Graph
from lexfst.runtime.kernels.hashing cimport PairMap
from lexfst.runtime.kernels.structs cimport Arc

@cython.final
cdef class Encoding:
    cdef Graph graph
    cdef vector[int] of_arc
    cdef vector[Arc] labels
