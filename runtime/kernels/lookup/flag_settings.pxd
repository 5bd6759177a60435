cimport cython
from libcpp.vector cimport vector

from lexfst.runtime.kernels.hashing cimport Interner, PairMap
from lexfst.runtime.kernels.structs cimport Operation

@cython.final
cdef class FlagSettings:
    cdef vector[Operation] operations
    cdef vector[int] values
    cdef Interner settings
    cdef PairMap known
    cdef void forget(self)
    cdef void unpack(self, int setting) noexcept
    cdef int outcome(self, int flag, int held) noexcept
    cpdef int after(self, int setting, int flag) except -2
