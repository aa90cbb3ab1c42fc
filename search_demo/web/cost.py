"""Refuses a query that would keep the index from other visitors. The parser's own limits are for one user alone."""

import re
from collections.abc import Iterator, Mapping

from morph_analyzer.search.language.language import Language
from morph_analyzer.search.language.required_words import required_words
from morph_analyzer.search.ranking.all_words import AllWords
from morph_analyzer.search.ranking.proximity import NearPhrase
from morph_analyzer.search.ranking.related import relaxed
from morph_analyzer.search.ranking.tree import Group, Node, Not
from morph_analyzer.search.ranking.words import Keyword, WordPattern
from search_demo.web.wording import Refusal

# Prose of the greatest length that a query may have holds fewer, so only a list of words reaches this.
MAX_WORDS = 150
MAX_KEYWORDS = 32
MAX_PATTERNS = 2

# What narrows a pattern down: a fixed start, two letters in a row, or one Japanese character.
_SELECTIVE = re.compile(r"^[^*?]|[^*?]{2}|[^\0-\x7f]")
# The question mark that ends a sentence, as in どこですか?教えて, reads as a wildcard. Few words have so long a start.
_LONG_START = re.compile(r"[^*?]{4}")


def check_cost(query: Node, language: Language, boosts: Mapping[str, float]) -> None:
    """Plain text costs as much as it has words, however punctuation divides it. Other keywords have a lower limit."""
    # A keyword is sought in the title and in the text, and counts once.
    leaves = {(type(leaf), getattr(leaf, "text", None) or repr(leaf)): leaf for leaf in _leaves(query)}.values()
    plain = relaxed(query, boosts).optional
    others = [leaf for leaf in leaves if not (isinstance(leaf, Keyword | AllWords) and leaf.text in plain)]
    if sum(len(leaf.text.split()) if isinstance(leaf, NearPhrase) else 1 for leaf in others) > MAX_KEYWORDS:
        raise Refusal("many_keywords", most=MAX_KEYWORDS)
    if len({word for leaf in leaves for word in _words(leaf, language)}) > MAX_WORDS:
        raise Refusal("many_words", most=MAX_WORDS)
    if sum(map(_scans_many_terms, leaves)) > MAX_PATTERNS:
        raise Refusal("many_patterns", most=MAX_PATTERNS)
    for leaf in leaves:
        if isinstance(leaf, WordPattern) and not _SELECTIVE.search(leaf.text):
            raise Refusal("vague_pattern", pattern=leaf.text[:40])


def _leaves(node: Node) -> Iterator[Node]:
    """Yields the excluded leaves too, since finding them costs as much."""
    if isinstance(node, Not):
        yield from _leaves(node.part)
    elif isinstance(node, Group):
        for part in node.parts:
            yield from _leaves(part)
    else:
        yield node


def _words(leaf: Node, language: Language) -> list[str]:
    if isinstance(leaf, AllWords):
        return [word.text.folded for word in required_words(language, leaf.text).words]
    return [leaf.text] if isinstance(leaf, Keyword) else []


def _scans_many_terms(leaf: Node) -> bool:
    return leaf.scans_terms and not (isinstance(leaf, WordPattern) and _LONG_START.match(leaf.text))
