cdef enum Side:
    START
    END


cdef bint is_evident_edge(str text, Py_ssize_t at, Side side) except -1
cdef Py_ssize_t nearest_edge(str text, Py_ssize_t origin, Py_ssize_t limit, Side side, model) except -2
cdef Py_ssize_t nearest_cut(str text, Py_ssize_t origin, Py_ssize_t limit, Side side, model) except -1
