"""Where sentences end. The rules need no model, and take time in proportion to the text."""

import re

# Brackets further apart than this are ignored: they are stray, or hold a quotation with sentences of its own.
MAX_QUOTATION = 200

cdef dict OPENER_OF = dict(zip("」』）)】〕］]〉》”〟｣", "「『（(【〔［[〈《“〝｢", strict=True))
cdef object LATIN = re.compile(r"[!-~０-９Ａ-Ｚａ-ｚ]")
cdef object GOES_ON = re.compile(r"[、，,]|と(?!ころ|ても|にかく|もかく|りあえず)|って|など")
cdef object PARTICLE = re.compile(r"[、，,がをにのはもでへやと]|って|など|から")
cdef object ABBREVIATION = re.compile(r"(?<![A-Za-z])(?:[A-Za-z]|Mrs?|Ms|Dr|Prof|St|No|Vol|Fig|vs)\Z")
cdef object LIST_NUMBER = re.compile(r"\d{1,3}")

cdef enum:
    PLAIN, LINE_BREAK, STOP, OPENER, CLOSER

cdef unsigned char[0x10000] ROLES
for role, characters in (
    (LINE_BREAK, "\n\r\v\f\x1c\x1d\x1e\x85\u2028\u2029"),
    (STOP, "。｡．.！!？?‼⁉"),
    (OPENER, OPENER_OF.values()),
    (CLOSER, OPENER_OF),
):
    for code in map(ord, characters):
        ROLES[code] = role


cdef inline int role_of(Py_UCS4 character) noexcept:
    return ROLES[<int>character] if <int>character < 0x10000 else PLAIN


def split_sentences(text):
    return [text[start:end] for start, end in sentence_spans(text)]


def sentence_spans(text):
    """The start and end of each sentence. Together they cover all of the text but the white space between them."""
    cdef str whole = str.__str__(text)
    cdef Py_ssize_t start = 0, end, size = len(whole)
    cdef list spans = []
    while start < size:
        end = start
        while end < size and role_of(whole[end]) != LINE_BREAK:
            end += 1
        if start < end:
            divide_line(whole[start:end], start, spans)
        start = end + 1
    return spans


cdef int divide_line(str line, Py_ssize_t offset, list spans) except -1:
    cdef list quotations = find_quotations(line)
    cdef Py_ssize_t size = len(line), start = after_space(line, 0), at = start, stop, after_stops, opening, closing
    cdef bint ends
    while at < size:
        if role_of(line[at]) != STOP:
            at += 1
            continue
        stop = at
        after_stops = after_run(line, stop, STOP)
        at = after_run(line, after_stops, CLOSER)
        opening = closing = size
        while quotations:
            opening, closing = quotations[len(quotations) - 1]
            if closing > stop:
                break
            quotations.pop()
        if opening < stop < closing:
            # 「行く。」 is a sentence, but is only part of one in 「行く。」と言った。
            ends = opening == start and closing <= at and not PARTICLE.match(line, at)
        else:
            ends = line[stop] == "。" or ends_sentence(line, start, stop, line[stop:after_stops], at)
        if ends:
            spans.append((offset + start, offset + at))
            start = after_space(line, at)
    if start < size:
        spans.append((offset + start, offset + len(line.rstrip())))
    return 0


cdef list find_quotations(str line):
    """The outermost pairs of brackets, last first."""
    cdef dict open_at = {}
    cdef list pairs = [], waiting
    cdef Py_ssize_t at, opening
    cdef int role
    for at in range(len(line)):
        role = role_of(line[at])
        if role == OPENER:
            open_at.setdefault(line[at], []).append(at)
        elif role == CLOSER and (waiting := open_at.get(OPENER_OF[line[at]])):
            opening = waiting.pop()
            if at + 1 - opening <= <Py_ssize_t>MAX_QUOTATION:
                while pairs and pairs[len(pairs) - 1][1] > opening:
                    opening = min(opening, pairs.pop()[0])
                pairs.append((opening, at + 1))
    pairs.reverse()
    return pairs


cdef bint ends_sentence(str line, Py_ssize_t start, Py_ssize_t stop, str marks, Py_ssize_t end) except -1:
    """Whether the `marks` at `stop`, whose closing brackets reach to `end`, end the sentence that began at `start`."""
    before, after = line[max(start, stop - 5):stop], line[end:end + 1]
    if "。" in marks or "｡" in marks:
        return True
    if not before or GOES_ON.match(line, end):
        return False
    if marks in ".．" and (ABBREVIATION.search(before) or LIST_NUMBER.fullmatch(line, start, stop)):
        return False
    if after.isspace():
        return True
    if marks.isascii():  # Not in 3.14, Yahoo!ニュース, search?q=1 or ...そして.
        return not (LATIN.match(line, stop - 1) or LATIN.match(after) or marks.startswith(".."))
    return not (marks == "．" and LATIN.match(line, stop - 1) and LATIN.match(after))


cdef inline Py_ssize_t after_run(str line, Py_ssize_t at, int role) except -1:
    while at < len(line) and role_of(line[at]) == role:
        at += 1
    return at


cdef inline Py_ssize_t after_space(str line, Py_ssize_t at) except -1:
    while at < len(line) and line[at].isspace():
        at += 1
    return at
