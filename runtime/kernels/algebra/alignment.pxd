from libcpp.vector cimport vector

cdef bint align(vector[int]* upper, vector[int]* lower, bint keeps_zeros) except -1
