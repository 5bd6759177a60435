# Whole numbers in text, for the kernels of the text formats; there is no module behind this.
from libcpp.string cimport string

cdef inline void append_number(string* out, unsigned int number) except *:
    cdef char[10] digits
    cdef int at = 10
    while at == 10 or number:
        at -= 1
        digits[at] = 48 + number % 10
        number //= 10
    out.append(&digits[at], 10 - at)

# Write the number and one more character, and give the place after them. There must be room for 11.
cdef inline char* put_number(char* out, unsigned int number, char after) noexcept:
    cdef int length = 1 + (number > 9) + (number > 99) + (number > 999) + (number > 9999) + (number > 99999)
    length += (number > 999999) + (number > 9999999) + (number > 99999999) + (number > 999999999)
    cdef int at
    for at in range(length - 1, -1, -1):
        out[at] = 48 + number % 10
        number //= 10
    out[length] = after
    return out + length + 1

# The number that starts at `at`, which moves past it; -1 if there is none, or if it needs more than 31 bits.
# The text must end in something other than a digit, as Python's bytes do.
cdef inline int take_number(const char* text, Py_ssize_t* at) noexcept:
    cdef long long number = -1
    while 48 <= text[at[0]] <= 57:
        number = (number * 10 if number > 0 else 0) + text[at[0]] - 48
        if number >> 31:
            return -1
        at[0] += 1
    return <int>number

# The text formats want the start to be state 0, so the start and state 0 swap their numbers.
cdef inline int start_first(int state, int start) noexcept:
    return 0 if state == start else start if state == 0 else state
