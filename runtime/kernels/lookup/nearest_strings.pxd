from lexfst.runtime.kernels.hashing cimport PairMap
from lexfst.runtime.kernels.lookup.side_subsets cimport SideSubsets
