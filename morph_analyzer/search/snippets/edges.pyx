"""Where a sentence may be cut: at the edges of its bunsetsu.

Most edges are evident from the two characters that meet there, as in 京都へ|行く. Analysing a stretch of text costs more
than all the rest of a snippet, so the model is asked only where no evident edge is near.
"""

from morph_analyzer.engine import load_engine
from morph_analyzer.text.rules import joins_previous


cdef enum:
    # How far a cut may move to reach an evident edge.
    REACH = 16
    # This many characters beyond a stretch are analysed with it, since the ends of an excerpt are analysed badly.
    CONTEXT = 12


cdef bint is_evident_edge(str text, Py_ssize_t at, Side side) except -1:
    """Whether a bunsetsu starts, or ends, at that offset, as far as one can tell without a model."""
    if at <= 0 or at >= len(text):
        return True
    cdef Py_UCS4 before = text[at - 1], after = text[at]
    if before.isspace() or after.isspace():
        return not (after if side == START else before).isspace()
    if not (after.isalnum() or after in "「『") or after in "ーﾞﾟ々":
        return False
    if before in "、，,":
        return not (after.isdigit() and at > 1 and text[at - 2].isdigit())
    if 0x3041 <= <int>after <= 0x309F:
        return before == "を"
    # Particles and endings. In the training corpora, 95% or more of each end a bunsetsu before another script.
    return before in "をはがにのでともへやてたるらなくど"


cdef Py_ssize_t nearest_edge(str text, Py_ssize_t origin, Py_ssize_t limit, Side side, model) except -2:
    """Returns the first edge found on the way from `origin` to `limit`, which may lie on either side of it, or -1."""
    cdef Py_ssize_t step = 1 if origin <= limit else -1, count, number
    while (count := min(REACH, (limit - origin) * step + 1)) > 0:
        for number in range(count):
            if is_evident_edge(text, origin + number * step, side):
                return origin + number * step
        edges = analysed_edges(text, origin, origin + count * step, side, model)
        for number in range(count):
            if origin + number * step in edges:
                return origin + number * step
        origin += count * step
    return -1


cdef Py_ssize_t nearest_cut(str text, Py_ssize_t origin, Py_ssize_t limit, Side side, model) except -1:
    """Like `nearest_edge`, but makes do with a place between two characters, and at worst with `limit`."""
    cdef Py_ssize_t at = limit if origin == limit else nearest_edge(text, origin, limit, side, model)
    if at >= 0:
        return at
    at = origin
    while at != limit and 0 < at < len(text) and (joins_previous(text[at]) or text[at - 1] == "\u200d"):
        at += 1 if origin < limit else -1
    return at


cdef set analysed_edges(str text, Py_ssize_t one, Py_ssize_t other, Side side, model):
    from morph_analyzer.bunsetsu.divider import divider_of

    start, end = max(0, min(one, other) - CONTEXT), min(len(text), max(one, other) + CONTEXT)
    return {span[side] for span in divider_of(load_engine(model)).spans(text, start, end)}
