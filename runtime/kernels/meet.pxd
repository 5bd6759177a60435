from lexfst.runtime.kernels.frontier cimport Frontier
from lexfst.runtime.kernels.graph cimport Graph
