"""The ways in which a match may differ from what was typed."""

from collections.abc import Iterable

from morph_analyzer.errors import InputError

VARIANTS = ("kanji", "iteration", "long_vowel", "okurigana", "inflection", "numeral", "reading", "kana", "separator")
_NAMES = (*VARIANTS, "synonym", "english")


class Kind:
    """A bit for each way in which a match may differ. They are plain integers, since an enum's operators are slow."""

    LITERAL = 0
    KANJI, ITERATION, LONG_VOWEL, OKURIGANA, INFLECTION, NUMERAL, READING, KANA, SEPARATOR, SYNONYM, ENGLISH = (
        1 << bit for bit in range(len(_NAMES))
    )
    # Set beside one of those if the spelling may well be another word, as 斎藤 is for 斉藤. It has no name or switch.
    GUESS = 1 << len(_NAMES)


def describe_kinds(kinds: int) -> str:
    return "+".join(name for bit, name in enumerate(_NAMES) if kinds >> bit & 1) or "literal"


def kinds_of(names: Iterable[str]) -> int:
    return sum(1 << bit for bit, name in enumerate(_NAMES) if name in names)


def check_variants(variants: object) -> tuple[str, ...]:
    if isinstance(variants, bool):
        return VARIANTS if variants else ()
    names = list(variants) if isinstance(variants, Iterable) and not isinstance(variants, str) else [variants]
    for name in names:
        if name not in VARIANTS:
            raise InputError(f"there is no variant {name!r:.40}; give True, False, or some of {', '.join(VARIANTS)}")
    return tuple(name for name in VARIANTS if name in names)
