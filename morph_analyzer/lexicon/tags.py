"""What parts of speech mean, in the tag sets of UniDic, IPADIC, JUMAN and Universal Dependencies.

Apart from the readers of dictionary formats, no other module names a tag. Each asks for a tag's `Role`s, so that it
works with a model of any standard.
"""

from collections.abc import Sequence
from functools import cache

Tag = tuple[str, ...]


class Role:
    """Bits that say what words with a tag do. They are plain integers, because an enum's operators are slow."""

    NOUN = 1 << 0
    COMMON_NOUN = 1 << 1
    NAME = 1 << 2
    COUNTRY = 1 << 3
    NUMERAL = 1 << 4
    ADVERBIAL_NOUN = 1 << 5  # 今度, 現在
    ADJECTIVAL_NOUN = 1 << 6  # a noun that may also take な: 便利
    NOUN_SUFFIX = 1 << 7  # 館 in 図書館
    VERB = 1 << 8
    ADJECTIVE = 1 << 9
    PARTICLE = 1 << 10
    AUXILIARY = 1 << 11  # an ending of a verb or an adjective: ます, た, ない, そう
    MAY_BE_AUXILIARY = 1 << 12  # いる, ある and する, which may also be verbs in their own right
    SYMBOL = 1 << 13
    LETTER = 1 << 14  # a symbol that is a letter, such as the A of A型
    FUNCTION_WORD = 1 << 15  # a word that carries no topic
    PLACE = 1 << 16
    PREFIX = 1 << 17
    SUFFIX = 1 << 18
    COUNTER = 1 << 19  # a word that may follow a number: 円, 丁目, キロ
    INFLECTING = 1 << 20  # a verb, or an adjective such as 高い, but not one such as 静か
    PERSON = 1 << 21
    FAMILY_NAME = 1 << 22
    GIVEN_NAME = 1 << 23
    UTTERANCE = 1 << 27  # a word that may be said alone: こんにちは, なるほど

    GRAMMAR = PARTICLE | AUXILIARY | SYMBOL


# For each standard and role, the tags that have it. "名詞-数詞" covers every tag that starts with those levels, and
# "*" stands for any one level.
_UNIDIC = {
    Role.NOUN: "名詞",
    Role.COMMON_NOUN: "名詞-普通名詞",
    Role.NAME: "名詞-固有名詞",
    Role.PERSON: "名詞-固有名詞-人名",
    Role.FAMILY_NAME: "名詞-固有名詞-人名-姓",
    Role.GIVEN_NAME: "名詞-固有名詞-人名-名",
    Role.UTTERANCE: "感動詞 副詞",
    Role.COUNTRY: "名詞-固有名詞-*-国",
    Role.NUMERAL: "名詞-数詞",
    Role.ADVERBIAL_NOUN: "名詞-普通名詞-副詞可能",
    Role.ADJECTIVAL_NOUN: "名詞-普通名詞-形状詞可能",
    Role.NOUN_SUFFIX: "接尾辞-名詞的",
    Role.PLACE: "名詞-固有名詞-地名",
    Role.PREFIX: "接頭辞",
    Role.SUFFIX: "接尾辞",
    Role.COUNTER: "名詞-普通名詞-助数詞可能 接尾辞-名詞的-助数詞",
    Role.VERB: "動詞",
    Role.INFLECTING: "動詞 形容詞",
    Role.ADJECTIVE: "形容詞 形状詞",
    Role.PARTICLE: "助詞",
    Role.AUXILIARY: "助動詞",
    Role.MAY_BE_AUXILIARY: "*-非自立可能 *-助動詞語幹",
    Role.SYMBOL: "記号 補助記号",
    Role.LETTER: "記号-文字",
    Role.FUNCTION_WORD: "助詞 助動詞 接続詞 連体詞 代名詞 感動詞 *-助動詞語幹 補助記号 空白",
}
_IPADIC = {
    Role.COMMON_NOUN: "名詞-一般 名詞-サ変接続",
    Role.NUMERAL: "名詞-数",
    Role.ADVERBIAL_NOUN: "名詞-副詞可能 名詞-*-副詞可能",
    Role.ADJECTIVAL_NOUN: "名詞-形容動詞語幹",
    Role.NOUN_SUFFIX: "名詞-接尾",
    Role.PLACE: "名詞-固有名詞-地域",
    Role.PREFIX: "接頭詞",
    Role.SUFFIX: "名詞-接尾",
    Role.COUNTER: "名詞-接尾-助数詞",
    Role.MAY_BE_AUXILIARY: "動詞-非自立 動詞-接尾 形容詞-非自立",
    Role.LETTER: "記号-アルファベット",
    Role.FUNCTION_WORD: "名詞-代名詞 フィラー",
}
_JUMAN = {
    Role.COMMON_NOUN: "名詞-サ変名詞",
    Role.NAME: "名詞-人名 名詞-地名 名詞-組織名",
    Role.PERSON: "名詞-人名",
    Role.COUNTRY: "名詞-地名",
    Role.ADVERBIAL_NOUN: "名詞-時相名詞 名詞-副詞的名詞",
    Role.NOUN_SUFFIX: "接尾辞-名詞性名詞接尾辞",
    Role.PLACE: "名詞-地名",
    Role.COUNTER: "接尾辞-名詞性名詞助数辞",
    Role.AUXILIARY: "判定詞",
    Role.MAY_BE_AUXILIARY: "接尾辞-動詞性接尾辞 接尾辞-形容詞性述語接尾辞",
    Role.SYMBOL: "特殊",
    Role.FUNCTION_WORD: "判定詞 指示詞 特殊",
}
_UNIVERSAL = {
    Role.NOUN: "NOUN PROPN",
    Role.COMMON_NOUN: "NOUN",
    Role.NAME: "PROPN",
    Role.NUMERAL: "NUM",
    Role.VERB: "VERB",
    Role.INFLECTING: "VERB",
    Role.ADJECTIVE: "ADJ",
    Role.PARTICLE: "ADP PART SCONJ",
    Role.AUXILIARY: "AUX",
    Role.FUNCTION_WORD: "ADP AUX CCONJ SCONJ DET INTJ PART PRON PUNCT SYM",
}
# The standards share many names, and no name means different things in two of them. So all the tables apply at once.
_PATTERNS = [
    (role, tuple(pattern.split("-")))
    for standard in (_UNIDIC, _IPADIC, _JUMAN, _UNIVERSAL)
    for role, patterns in standard.items()
    for pattern in patterns.split()
]
_NAME_TAGS = (("名詞", "固有名詞", "一般"), ("名詞", "固有名詞"), ("PROPN",), ("名詞",), ("NOUN",))


@cache
def roles_of(tag: Tag) -> int:
    roles = 0
    for role, levels in _PATTERNS:
        start = tag[: len(levels)]
        if start == levels or ("*" in levels and len(start) == len(levels) and all(map(_fits, levels, start))):
            roles |= role
    return roles


def _fits(level: str, own: str) -> bool:
    return level in ("*", own)


def is_content(tag: Tag) -> bool:
    """Whether words with this tag carry a topic. A word of unknown kind is taken to."""
    roles = roles_of(tag)
    return bool(roles & Role.LETTER) or not roles & (Role.FUNCTION_WORD | Role.SYMBOL)


def nearest_tag(wanted: Tag, tags: Sequence[Tag]) -> int:
    """Returns the number of the commonest tag that shares most of `wanted`'s levels, or else of the tag for names."""
    prefixes = [wanted[:length] for length in range(len(wanted), 0, -1)]
    for prefix in (*prefixes, *_NAME_TAGS):
        for number, tag in enumerate(tags):
            if tag[: len(prefix)] == prefix:
                return number
    return 1
