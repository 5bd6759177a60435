cimport cython
from libc.stdint cimport uint64_t
from libcpp.vector cimport vector
from lexfst.runtime.kernels.structs cimport Slot

@cython.final
cdef class PairMap:
    cdef vector[Slot] slots
    cdef int size
    cdef void clear(self)
    cdef void expect(self, size_t count)
    cdef size_t find(self, int left, int right) noexcept
    cdef void prefetch_slot(self, int left, int right) noexcept
    cdef int get(self, int left, int right) noexcept
    cdef int setdefault(self, int left, int right, int value) except -1

@cython.final
cdef class Interner:
    cdef vector[int] pool
    cdef vector[size_t] starts
    cdef vector[uint64_t] slots
    cdef int size
    cdef unsigned int hash_of(self, const int* items, size_t count) noexcept
    cdef size_t slot_of(self, const int* items, size_t count, unsigned int code) noexcept
    cdef int find(self, const int* items, size_t count) noexcept
    cdef int intern(self, vector[int]* items) except -1
    cdef void grow(self)
