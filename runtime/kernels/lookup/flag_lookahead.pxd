from lexfst.runtime.kernels.lookup.shortest_distance cimport BackwardPass
from lexfst.runtime.kernels.lookup.flag_settings cimport FlagSettings
from lexfst.runtime.kernels.graph cimport Graph
from lexfst.runtime.kernels.hashing cimport Interner, PairMap
