from lexfst.runtime.kernels.graph cimport Graph

# A state on the current path. Its arcs from `next_arc` to `end` are yet to be followed. The other fields describe
# the path up to this state: the bytes in each of the two columns, the number of labels, and the weight.
cdef struct Visit:
    int next_arc
    int end
    size_t first_size
    size_t second_size
    size_t length
    double weight
