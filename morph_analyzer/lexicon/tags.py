"""What we know about parts of speech, in the tag sets of UniDic, IPADIC, JUMAN and Universal Dependencies."""

from collections.abc import Sequence

Tag = tuple[str, ...]

_FUNCTION_WORDS = frozenset(
    {"助詞", "助動詞", "判定詞", "接続詞", "連体詞", "代名詞", "指示詞", "感動詞", "フィラー", "助動詞語幹"}
    | {"補助記号", "特殊", "空白"}
    | {"ADP", "AUX", "CCONJ", "SCONJ", "DET", "INTJ", "PART", "PRON", "PUNCT", "SYM"}
)
_LETTERS = frozenset({"文字", "アルファベット"})
_NAME_TAGS = (("名詞", "固有名詞", "一般"), ("名詞", "固有名詞"), ("PROPN",), ("名詞",), ("NOUN",))


def is_content(tag: Tag) -> bool:
    """Whether words with this tag carry a topic. A word of unknown kind is taken to."""
    if tag[:1] == ("記号",):
        return not _LETTERS.isdisjoint(tag)
    return _FUNCTION_WORDS.isdisjoint(tag[:2])


def nearest_tag(wanted: Tag, tags: Sequence[Tag]) -> int:
    """The number of the commonest tag that shares most of `wanted`'s levels; failing that, of the one for names."""
    prefixes = [wanted[:length] for length in range(len(wanted), 0, -1)]
    for prefix in (*prefixes, *_NAME_TAGS):
        for number, tag in enumerate(tags):
            if tag[: len(prefix)] == prefix:
                return number
    return 1
