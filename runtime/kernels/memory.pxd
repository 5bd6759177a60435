# Arrays of millions of items, on which most time goes into waiting for memory; there is no module behind this.
#
#   prefetch(address)            start to load what will soon be read
#   make_room(items, count)      items.reserve(count), in huge pages if that is much
#   fill(items, count, value)    items.assign(count, value), likewise
#   keep_room(items)             grow a large vector that is nearly full, before push_back does so in small pages
#   release(items)               empty a vector and give its memory back
cdef extern from *:
    """
    #include <cstdint>
    #include <vector>
    #include <sys/mman.h>

    template <class T> static void lexfst_make_room(std::vector<T>& items, size_t count) {
        if (count <= items.capacity()) return;
        std::vector<T> larger;
        larger.reserve(count);
    #ifdef MADV_HUGEPAGE
        const uintptr_t page = 1 << 21;
        const uintptr_t start = ((uintptr_t)larger.data() + page - 1) & ~(page - 1);
        const uintptr_t end = (uintptr_t)(larger.data() + count) & ~(page - 1);
        if (start < end) madvise((void*)start, end - start, MADV_HUGEPAGE);
    #endif
        larger.assign(items.begin(), items.end());
        items.swap(larger);
    }

    template <class T, class V> static void lexfst_fill(std::vector<T>& items, size_t count, V value) {
        items.clear();
        lexfst_make_room(items, count);
        items.assign(count, (T)value);
    }

    template <class T> static inline void lexfst_keep_room(std::vector<T>& items) {
        const size_t size = items.size();
        if (size >> 16 && items.capacity() - size < 4096)
            lexfst_make_room(items, size + (size * sizeof(T) >> 28 ? size / 2 : size));
    }

    template <class T> static void lexfst_release(std::vector<T>& items) { std::vector<T>().swap(items); }
    """
    void prefetch "__builtin_prefetch" (const void*) noexcept
    void make_room "lexfst_make_room" (...) except +
    void fill "lexfst_fill" (...) except +
    void keep_room "lexfst_keep_room" (...) except +
    void release "lexfst_release" (...) noexcept
