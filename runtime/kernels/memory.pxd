# Helpers for arrays of millions of items, where most time goes into waiting for memory.
# There is no module behind this file.
#
#   prefetch(address)            start to load what will soon be read
#   make_room(items, count)      items.reserve(count), in huge pages if the array is large
#   fill(items, count, value)    items.assign(count, value), likewise
#   keep_room(items)             grow a large vector that is nearly full, before push_back does so in small pages
#   give_back(items, from, to)   let the system have the memory of items that will not be read again
#   release(items)               empty a vector and give its memory back
cdef extern from *:
    """
    #include <algorithm>
    #include <cstdint>
    #include <vector>
    #include <sys/mman.h>
    #ifdef __GLIBC__
    #include <malloc.h>
    #endif

    static const uintptr_t lexfst_page = 1 << 21;

    /* Give the system advice on the huge pages that lie wholly between two addresses. */
    static void lexfst_advise(const void* from, const void* to, int advice) {
        const uintptr_t start = ((uintptr_t)from + lexfst_page - 1) & ~(lexfst_page - 1);
        const uintptr_t end = (uintptr_t)to & ~(lexfst_page - 1);
        if (start < end) madvise((void*)start, end - start, advice);
    }

    template <class T> static void lexfst_give_back(std::vector<T>& items, size_t from, size_t to) {
        lexfst_advise(items.data() + from, items.data() + to, MADV_DONTNEED);
    }

    /* The items move some at a time, so that they are never all in memory twice. */
    template <class T> static void lexfst_make_room(std::vector<T>& items, size_t count) {
        if (count <= items.capacity()) return;
    #ifdef __GLIBC__
        if (count * sizeof(T) >> 28) malloc_trim(0);  /* too large to reuse what small arrays have freed */
    #endif
        std::vector<T> larger;
        larger.reserve(count);
    #ifdef MADV_HUGEPAGE
        lexfst_advise(larger.data(), larger.data() + count, MADV_HUGEPAGE);
    #endif
        const size_t step = 16 * lexfst_page / sizeof(T);
        for (size_t done = 0; done < items.size(); done += step) {
            const size_t end = std::min(done + step, items.size());
            larger.insert(larger.end(), items.begin() + done, items.begin() + end);
            if (end < items.size()) lexfst_give_back(items, 0, end);
        }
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
    void give_back "lexfst_give_back" (...) noexcept
    void release "lexfst_release" (...) noexcept
