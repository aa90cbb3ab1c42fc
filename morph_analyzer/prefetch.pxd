# The model is larger than the processor's cache, so the engine asks for memory a pass before it reads it.
cdef extern from *:
    """
    #if defined(__GNUC__)
    #define prefetch_memory(address) __builtin_prefetch(address)
    #else
    #define prefetch_memory(address) ((void)(address))
    #endif
    """
    void prefetch "prefetch_memory"(const void* address) noexcept nogil
