"""Refuses a query that would keep the index from other visitors. The parser's own limits are for one user alone."""

import re

from morph_analyzer.search.ranking.proximity import NearPhrase
from morph_analyzer.search.ranking.tree import Node
from morph_analyzer.search.ranking.words import WordPattern
from search_demo.web.wording import Refusal

MAX_KEYWORDS = 32
MAX_PATTERNS = 2

# What narrows a pattern down: a fixed start, two letters in a row, or one Japanese character.
_SELECTIVE = re.compile(r"^[^*?]|[^*?]{2}|[^\0-\x7f]")


def check_cost(query: Node) -> None:
    # A keyword is sought in the title and in the text, and counts once.
    leaves = {(type(leaf), getattr(leaf, "text", None) or repr(leaf)): leaf for leaf, _ in query.leaves()}.values()
    if sum(len(leaf.text.split()) if isinstance(leaf, NearPhrase) else 1 for leaf in leaves) > MAX_KEYWORDS:
        raise Refusal("many_keywords", most=MAX_KEYWORDS)
    if sum(leaf.scans_terms for leaf in leaves) > MAX_PATTERNS:
        raise Refusal("many_patterns", most=MAX_PATTERNS)
    for leaf in leaves:
        if isinstance(leaf, WordPattern) and not _SELECTIVE.search(leaf.text):
            raise Refusal("vague_pattern", pattern=leaf.text[:40])
