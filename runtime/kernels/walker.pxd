from lexfst.runtime.kernels.cutter cimport Cutter
from lexfst.runtime.kernels.flagstates cimport FlagStates
from lexfst.runtime.kernels.graph cimport Graph
from lexfst.runtime.kernels.hashing cimport PairMap
