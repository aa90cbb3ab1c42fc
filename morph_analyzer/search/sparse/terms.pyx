"""How the sparse terms are spelt, in documents and queries alike. This is stored format; see docs/sparse.md."""

from libc.stdint cimport uint16_t, uint32_t, uint64_t
from libc.string cimport memcmp, memcpy

from morph_analyzer.search.postings.kinds import Kind
from morph_analyzer.text.scripts import in_usual_kanji, is_hiragana, is_punctuation

VERSION = 1

cdef enum:
    UNWRITABLE = 4
    HEAD_BYTES = 2
    KANA_BYTES = 3
    # Without its final ー, a shorter word is another one: スター and スタ.
    SHORTEST_STEM = 3

cdef int KANJI_VARIANTS = Kind.KANJI, LONG_VOWEL_VARIANTS = Kind.LONG_VOWEL
cdef const char* LONG_VOWEL = b"\xe3\x83\xbc"  # ー


cdef struct Character:
    uint8_t[4] usual  # its usual form, in UTF-8
    uint16_t usual_size
    uint16_t traits


# It is stored as one word, so that a thread without the GIL sees all of it or none.
cdef union Cell:
    uint64_t whole
    Character character


# Each is filled in when it is first met, so only a few pages of this are ever touched.
cdef uint64_t[0x110000] CHARACTERS


def term_of(uint8_t kind, str text, int variants):
    """Returns the term for a folded text, or "" if it is too long or holds a character that no term may."""
    cdef bytes encoded = text.encode(errors="surrogatepass")
    cdef Term term
    spell(&term, kind, encoded, len(encoded), variants)
    return term.text[:term.size].decode()


cdef int spell(Term* term, uint8_t kind, const uint8_t* text, Py_ssize_t size, int variants) except -1 nogil:
    """Writes a term. Where `variants` allows, its kanji take their usual forms, and a long word loses its final ー."""
    cdef const uint8_t* end = text + size
    cdef Cell cell
    cdef int width, written = HEAD_BYTES
    if kind == WORD and variants & LONG_VOWEL_VARIANTS and size > SHORTEST_STEM * KANA_BYTES:
        if not memcmp(end - KANA_BYTES, LONG_VOWEL, KANA_BYTES):
            end -= KANA_BYTES
    term.size, term.text[0], term.text[1] = 0, kind, c":"
    while text < end:
        width = width_of(text[0])
        look_up(text, width, &cell)
        if variants & KANJI_VARIANTS:
            memcpy(term.text + written, cell.character.usual, sizeof(cell.character.usual))
            written += cell.character.usual_size
        else:
            memcpy(term.text + written, text, width)
            written += width
        if cell.character.traits & UNWRITABLE or written > LONGEST_TERM:
            return 0
        text += width
    term.size = written if size else 0
    return 0


cdef void join(Term* term, const Term* word, const Term* other) noexcept nogil:
    """Writes the term of two neighbouring words, which is the same in either order. A word has none with itself."""
    cdef int order = memcmp(word.text, other.text, min(word.size, other.size)) or word.size - other.size
    if order > 0:
        word, other = other, word
    term.size = word.size + 1 + other.size - HEAD_BYTES
    if not (order and word.size) or term.size > LONGEST_TERM:
        term.size = 0
        return
    memcpy(term.text, word.text, word.size)
    memcpy(term.text + word.size + 1, other.text + HEAD_BYTES, other.size - HEAD_BYTES)
    term.text[0], term.text[word.size] = NEIGHBOURS, c"+"


cdef int traits_of(const uint8_t* text, Py_ssize_t size) except -1 nogil:
    cdef const uint8_t* end = text + size
    cdef Cell cell
    cdef int width, traits = HIRAGANA | PUNCTUATION
    while text < end and traits:
        width = width_of(text[0])
        look_up(text, width, &cell)
        traits &= cell.character.traits
        text += width
    return traits


cdef inline int width_of(uint8_t first_byte) noexcept nogil:
    return 1 + (first_byte >= 0xC0) + (first_byte >= 0xE0) + (first_byte >= 0xF0)


cdef inline int look_up(const uint8_t* text, int width, Cell* cell) except -1 nogil:
    cdef uint32_t code = text[0] if width == 1 else text[0] & (0x7F >> width)
    cdef int at
    for at in range(1, width):
        code = code << 6 | text[at] & 0x3F
    cell.whole = CHARACTERS[code] or learn(code)
    return 0


cdef uint64_t learn(uint32_t code) except 0 with gil:
    cdef str text = chr(code)
    cdef bytes usual = in_usual_kanji(text).encode(errors="surrogatepass")
    cdef Cell cell
    cell.whole = 0
    memcpy(cell.character.usual, <const char*>usual, len(usual))
    cell.character.usual_size = len(usual)
    cell.character.traits = HIRAGANA * bool(is_hiragana(text)) | PUNCTUATION * is_punctuation(text)
    if text in " |" or not text.isprintable():
        cell.character.traits |= UNWRITABLE
    CHARACTERS[code] = cell.whole
    return cell.whole
