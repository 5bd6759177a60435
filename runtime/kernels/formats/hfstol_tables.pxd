from lexfst.runtime.kernels.graph cimport Graph
