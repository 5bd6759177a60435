from lexfst.runtime.kernels.graph cimport Graph

# A state of the path at hand: its arcs that are left, and what the path has gathered up to it.
cdef struct Visit:
    int next_arc
    int end
    size_t first_size
    size_t second_size
    size_t length
    double weight
