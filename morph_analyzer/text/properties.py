"""Patterns over the Unicode properties that the standard library lacks. They are slow to import."""

import regex

_EXTENDER = r"[\p{M}\p{Grapheme_Extend}\p{Emoji_Modifier}\p{Default_Ignorable_Code_Point}゛゜\u1160-\u11ff]"
JOINS_PREVIOUS = regex.compile(_EXTENDER + r"|\p{Regional_Indicator}")
CLUSTER = regex.compile(
    rf"(?:\p{{Regional_Indicator}}{{2}}|.)(?:\u200d\p{{Extended_Pictographic}}|{_EXTENDER})*", regex.DOTALL
)
# NFKC writes ゛ and ¨ with a space, which must not split the word. Joiners and tags tell one emoji from another.
INVISIBLE = regex.compile(
    r"(?!\u200d\p{Extended_Pictographic}|[\U000e0020-\U000e007f])[\p{Default_Ignorable_Code_Point} ]"
)
SCRIPTS = regex.compile(
    r"(?P<KANJI>[\p{Han}〆])|(?P<HIRAGANA>\p{Hiragana})|(?P<KATAKANA>[\p{Katakana}ー])"
    r"|(?P<ALPHABET>\p{L})|(?P<DIGIT>\p{Nd})"
)
SURROGATE = regex.compile(r"[\ud800-\udfff]")
