cimport cython
from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

from lexfst.runtime.kernels.graph cimport Graph
from lexfst.runtime.kernels.hashing cimport PairMap
from lexfst.runtime.kernels.lookup.match_index cimport MatchIndex
from lexfst.runtime.kernels.lookup.match_structs cimport Cell, ChartItem, ContextEnd, Link, Member, Point, Postponed
from lexfst.runtime.kernels.lookup.text_symbols cimport TextSymbols
from lexfst.runtime.kernels.structs cimport Arc

@cython.final
cdef class Chart:
    # What is matched, and how
    cdef MatchIndex index
    cdef Graph graph
    cdef TextSymbols symbols
    cdef const uint64_t* next_symbols
    cdef const int* text
    cdef Chart context
    cdef bint by_words
    cdef int longest
    cdef size_t most_links
    cdef float heaviest
    # The chart
    cdef vector[ChartItem] items
    cdef vector[Link] links
    cdef vector[Cell] cells
    cdef PairMap cell_numbers
    cdef vector[Member] members
    cdef vector[Postponed] postponed
    cdef bint has_back_links
    cdef int origin
    cdef int step
    # The present position
    cdef int position
    cdef int first_item
    cdef int first_link
    cdef int next_item
    cdef uint64_t wanted
    cdef vector[uint64_t] slots
    cdef uint64_t stamp
    cdef bint is_unsettled
    # The result
    cdef int end
    cdef vector[int] finals
    cdef vector[ContextEnd] context_ends
    cdef bint wants_any_end
    cdef int lowest
    cdef int highest
    cdef uint64_t hoped_for
    cdef int limits_passed
    # Texts that earlier matches captured
    cdef PairMap captured
    cdef PairMap captured_ends

    cdef bint run(self, const int* text, int position, int step, int state, int setting) except -1
    cdef void begin_position(self, int position) noexcept
    cdef bint may_end(self, int position) noexcept
    cdef inline bint admits(self, int state) noexcept
    cdef bint add(self, Point point, Link link) except -1
    cdef size_t slot_of(self, Point point) noexcept
    cdef bint grow_slots(self) except -1
    cdef float weight_through(self, Link* link) noexcept
    cdef void settle_weights(self) noexcept
    cdef bint expand(self, int item) except -1
    cdef bint act(self, int item, int at) except -1
    cdef bint note_ends(self) except -1
    cdef bint advance(self) except -1
    cdef int cell(self, int left, int right) except -1
    cdef int scope_start(self, int scope) noexcept
    cdef bint call(self, int item, int at) except -1
    cdef bint end_call(self, int item) except -1
    cdef bint resume(self, int caller, int at, int callee) except -1
    cdef bint test_context(self, Point point, Arc arc) except -1
    cdef bint passes_through(self, Point point) except -1
    cdef bint end_context(self, int item, Arc arc) except -1
    cdef int with_capture(self, Point point, int name) except -1
    cdef int captured_length(self, int captures, int name) noexcept
    cdef bint keep_captures(self, int item) except -1
    cdef void forget_captures(self)
