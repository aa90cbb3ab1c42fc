"""What to show when a query has too few hits: the documents that lack some of its words, but obey the rest of it."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from morph_analyzer.search.language.required_words import required_words
from morph_analyzer.search.ranking.all_words import AllWords
from morph_analyzer.search.ranking.any_words import AnyWords, find_word
from morph_analyzer.search.ranking.bm25 import WEAK
from morph_analyzer.search.ranking.field import Field
from morph_analyzer.search.ranking.tree import MAX_QUERY_CHARACTERS, AllOf, AnyOf, Everything, Group, Node, TextQuery
from morph_analyzer.search.ranking.words import Keyword, WordPattern, WordPrefix
from morph_analyzer.text.scripts import is_punctuation


class Relaxed(NamedTuple):
    query: Node
    optional: list[str]  # the texts that the query no longer requires


def relaxed(query: Node, boosts: Mapping[str, float], min_weight: float = 0.0) -> Relaxed:
    """Makes the plain words of a query optional, and ranks by them as by a question in the fields of `boosts`.

    Phrases, exclusions and terms that name a field still hold.
    """
    optional: dict[str, None] = {}

    def conditions(node: Node) -> Node:
        leaves = [leaf for leaf, _ in node.leaves()]
        plain = [leaf for leaf in leaves if isinstance(leaf, Keyword | AllWords | WordPrefix | WordPattern)]
        is_one_term = not isinstance(node, AllOf) and len(plain) == len(leaves) and not _has_exclusion(node)
        if is_one_term and {leaf.fieldname for leaf in plain} >= boosts.keys():
            optional.update(dict.fromkeys(leaf.text for leaf in plain))
            return Everything()
        return type(node)(tuple(map(conditions, node.parts))) if isinstance(node, Group) else node

    kept = conditions(query).boosted(0.0)
    text = " ".join(optional)[:MAX_QUERY_CHARACTERS]
    words = AnyOf(tuple(AnyWords(name, text, boost=boost, min_weight=min_weight) for name, boost in boosts.items()))
    # With a phrase to go by, a document that has none of the words is still related.
    phrases = [leaf for leaf, _ in kept.leaves() if isinstance(leaf, TextQuery)]
    return Relaxed(AllOf((AnyOf((words, *phrases)), kept)) if optional else AnyOf(()), list(optional))


def missing_words(
    texts: Iterable[str], fields: Sequence[Field], documents: Iterable[int]
) -> dict[int, tuple[str, ...]]:
    """Returns, for each document, the content words of the texts that it has in none of the fields."""
    language = fields[0].language
    words = {
        word.folded: word
        for text in texts
        for word in [each.text for each in required_words(language, text).words] or [language.read(text)]
        if word.words and not is_punctuation(word.folded)
    }
    found = {name: [find_word(language, word, field.source) for field in fields] for name, word in words.items()}
    return {
        number: tuple(
            name for name in words if all(row[3] < WEAK for each in found[name] for row in each.rows_in(number))
        )
        for number in documents
    }


def _has_exclusion(node: Node) -> bool:
    return any(map(_has_exclusion, node.parts)) if isinstance(node, Group) else not any(node.leaves())
