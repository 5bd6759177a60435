from lexfst.runtime.kernels.longest_match cimport LongestMatch
from lexfst.runtime.kernels.lookup.flag_settings cimport FlagSettings
from lexfst.runtime.kernels.graph cimport Graph
from lexfst.runtime.kernels.hashing cimport PairMap
