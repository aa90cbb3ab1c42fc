"""The opcodes in Whoosh's pickled postings, under their names in the pickle module."""


cdef enum:
    MARK = 0x28
    STOP = 0x2E
    BINBYTES = 0x42
    SHORT_BINBYTES = 0x43
    BINFLOAT = 0x47
    BININT = 0x4A
    BININT1 = 0x4B
    BININT2 = 0x4D
    NONE = 0x4E
    REDUCE = 0x52
    BINUNICODE = 0x58
    GLOBAL = 0x63
    BINGET = 0x68
    BINPUT = 0x71
    LONG_BINPUT = 0x72
    TUPLE = 0x74
    PROTO = 0x80
    TUPLE1 = 0x85
    TUPLE2 = 0x86
    TUPLE3 = 0x87
    MEMOIZE = 0x94
    FRAME = 0x95
