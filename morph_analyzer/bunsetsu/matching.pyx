"""Forward, backward and corrected backward longest match over the chart: 池戸 and others, step 3.

Each returns boundaries as offsets into the original text. A gap in the chart, such as an unknown word, is one bunsetsu.
"""

from morph_analyzer.bunsetsu.chart cimport LONGEST, Chart
from morph_analyzer.text.folding cimport HIRAGANA, KANJI, KATAKANA


def forward(Chart chart not None):
    cdef int start = 0, length = chart.text.length
    cdef list cuts = [0]
    while start < length:
        if longest_from(chart, start):
            start += longest_from(chart, start)
        else:
            while start < length and not longest_from(chart, start):
                start += 1
        cuts.append(chart.text.origins[start])
    return cuts


def backward(Chart chart not None, bint corrected=False):
    cdef int end = chart.text.length
    cdef list cuts = [chart.text.origins[end]]
    while end > 0:
        if longest_to(chart, end):
            end = correct(chart, end) if corrected else end - longest_to(chart, end)
        else:
            while end > 0 and not longest_to(chart, end):
                end -= 1
        cuts.append(chart.text.origins[end])
    return cuts[::-1]


cdef int correct(Chart chart, int end) noexcept nogil:
    """Returns the corrected start of the bunsetsu that ends at `end`, by the rules of 池戸 and others, figure 1."""
    # a1 starts the longest match and a2 the one before it; b1 and b2 are the same for a shorter match.
    cdef int a1 = end - longest_to(chart, end), a2 = a1 - longest_to(chart, a1), b1, b2
    # 今度旅行しよう: a cut inside a script run, after a dictionary word.
    for b1 in range(a1 + 1, end):
        b2 = b1 - longest_to(chart, b1)
        if has(chart, b1, end) and is_kanji_bunsetsu(chart, b1) and is_long_word(chart, b2, b1):
            if chart.text.scripts[b1 - 1] != HIRAGANA:
                return b1
    # いつ|もより to いつも|より, and 当面|はこの to 当面は|この: the cut moves.
    for b1 in range(a1 + 1, end):
        b2 = b1 - longest_to(chart, b1)
        if has(chart, b1, end) and b2 < a1:
            if is_long_word(chart, b2, b1):
                return b1
            if is_kanji_bunsetsu(chart, b2) and has_function_word(chart, b2, b1):
                if a2 < a1 and is_kanji_bunsetsu(chart, a2):
                    return b1
    return a1


cdef inline bint has(Chart chart, int start, int end) noexcept nogil:
    return chart.spans[end] >> (end - start) & 1


cdef inline bint is_long_word(Chart chart, int start, int end) noexcept nogil:
    return end - start > 1 and chart.words[end] >> (end - start) & 1


cdef inline bint is_kanji_bunsetsu(Chart chart, int start) noexcept nogil:
    return chart.text.scripts[start] == KANJI or chart.text.scripts[start] == KATAKANA


cdef inline bint has_function_word(Chart chart, int start, int end) noexcept nogil:
    return chart.text.scripts[end - 1] == HIRAGANA and not is_long_word(chart, start, end)


cdef inline int longest_to(Chart chart, int end) noexcept nogil:
    cdef int length = 0
    while chart.spans[end] >> length > 1:
        length += 1
    return length


cdef inline int longest_from(Chart chart, int start) noexcept nogil:
    cdef int length = min(<int>LONGEST, chart.text.length - start)
    while length and not has(chart, start, start + length):
        length -= 1
    return length
