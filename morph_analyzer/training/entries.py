"""Makes one entry of the lexicon from all that a dictionary and a corpus say about a folded surface with a tag."""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from morph_analyzer.errors import InputError
from morph_analyzer.lexicon.detail_table import DetailTable
from morph_analyzer.lexicon.details import STEPS_A_NAT, Details, Homographs, Sense, plain_details
from morph_analyzer.lexicon.mecab import DictionaryEntry
from morph_analyzer.lexicon.tags import Tag
from morph_analyzer.text.folding import fold
from morph_analyzer.training.connections import Classes, Connections, Ids
from morph_analyzer.training.senses import conjugation_of, pack_senses

_MAX_HOMOGRAPHS = 8
_DEAREST_SENSE = 255
# In nats, of a reading that only the corpus has.
_UNLISTED_COST = 3.0
# A row within this many nats of the cheapest lends the entry its context ids.
_CLOSE_COST = 3.0

# A folded surface and a tag's number.
Key = tuple[str, int]


class Entry(NamedTuple):
    surface: str
    tag: int
    cost: float  # in nats; infinite if only the corpus has it
    form: str
    left_ids: Ids
    right_ids: Ids
    homographs: Homographs


def spelling(text: str) -> str:
    return "".join(fold(text).split())


class EntryMaker:
    """Builds lexicon entries. `seen` counts the corpus's words; without a `matrix`, all connection costs are zero."""

    def __init__(
        self,
        dictionary: Sequence[DictionaryEntry],
        matrix: np.ndarray | None,
        tags: Mapping[Tag, int],
        seen: Mapping[Key, Counter[Details]],
    ) -> None:
        if matrix is None:
            matrix, dictionary = np.zeros((1, 1)), [row._replace(left_id=0, right_id=0) for row in dictionary]
        self._seen = seen
        self.listed: dict[Key, list[DictionaryEntry]] = {}
        for row in dictionary:
            if not (0 <= row.right_id < matrix.shape[0] and 0 <= row.left_id < matrix.shape[1]):
                cure = "keep only the matrix that belongs to the dictionary in its folder"
                raise InputError(f"the dictionary's word {row.surface!r} has ids outside the connection matrix; {cure}")
            surface = fold(row.surface)
            if surface.split() == [surface]:
                self.listed.setdefault((surface, tags[row.pos]), []).append(row)

        left_counts = np.zeros(matrix.shape[1])
        right_counts = np.zeros((len(tags) + 1, matrix.shape[0]))
        # Tag 0 and id 0 both stand for the ends of a sentence.
        left_counts[0] = right_counts[0, 0] = 1
        for key in seen.keys() & self.listed.keys():
            cheapest = min(self.listed[key], key=lambda row: row.cost)
            left_counts[cheapest.left_id] += seen[key].total()
            right_counts[key[1], cheapest.right_id] += seen[key].total()
        self._connections = Connections(matrix, left_counts, right_counts.sum(axis=0))
        self.typical_ids = self._typical_ids(len(tags) + 1)

    def from_dictionary(self, key: Key) -> Entry:
        rows = self.listed[key]
        costs = [self._connections.word_cost(row.cost, row.left_id, row.right_id) for row in rows]
        least = min(costs)
        close = [row for row, cost in zip(rows, costs, strict=True) if cost <= least + _CLOSE_COST]
        return Entry(
            *key,
            cost=least,
            form=rows[costs.index(least)].form,
            left_ids=tuple(sorted({row.left_id for row in close})),
            right_ids=tuple(sorted({row.right_id for row in close})),
            homographs=self._homographs(key, rows, costs),
        )

    def from_corpus(self, key: Key, namesakes: Sequence[Entry]) -> Entry:
        """Makes the entry of a word that only the corpus has. `namesakes`, of the same surface, may give a reading."""
        listed = [each.homographs.likeliest_first[0] for each in sorted(namesakes, key=lambda each: each.cost)]
        commonest = [
            details if details.reading else next((each for each in listed if each.lemma == details.lemma), details)
            for details, _ in self._seen[key].most_common(_MAX_HOMOGRAPHS)
        ]
        return Entry(*key, math.inf, "", *self.typical_ids[key[1]], Homographs(tuple(commonest)))

    def classify(self, entries: Sequence[Entry]) -> Classes:
        """Clusters the context ids, weighting each entry by its expected count."""
        lefts, rights = defaultdict[Ids, float](float), defaultdict[Ids, float](float)
        for left, right in self.typical_ids:
            lefts[left] = rights[right] = 1
        for entry, count in zip(entries, self._expected_counts(entries), strict=True):
            lefts[entry.left_ids] += count
            rights[entry.right_ids] += count
        return self._connections.classify(
            *({ids: count**0.5 for ids, count in side.items()} for side in (lefts, rights))
        )

    def pack(self, entries: Sequence[Entry]) -> DetailTable:
        """Packs the entries' homographs, and the connection costs by which a context chooses among them."""
        counts = self._expected_counts(entries)
        words = [(entry.surface, entry.homographs) for entry in entries]
        return pack_senses(words, counts, self._connections, self.typical_ids)

    def _expected_counts(self, entries: Sequence[Entry]) -> list[float]:
        """Returns each entry's count in the corpus, plus the count that its cost implies."""
        odds = np.exp(-np.array([entry.cost for entry in entries]).clip(-50, 50) / 2)
        expected = odds * (sum(map(Counter.total, self._seen.values())) / odds.sum())
        return [
            count + (seen.total() if (seen := self._seen.get((entry.surface, entry.tag))) else 0)
            for entry, count in zip(entries, expected.tolist(), strict=True)
        ]

    def _typical_ids(self, tag_count: int) -> list[tuple[Ids, Ids]]:
        """Returns each tag's commonest left and right ids in the dictionary, or else the commonest of all."""
        counts = Counter((tag, row.left_id, row.right_id) for (_, tag), rows in self.listed.items() for row in rows)
        by_tag = {tag: ((left,), (right,)) for (tag, left, right), _ in reversed(counts.most_common())}
        usual = next((((left,), (right,)) for (_, left, right), _ in counts.most_common(1)), ((0,), (0,)))
        return [by_tag.get(tag, usual) for tag in range(tag_count)]

    def _homographs(self, key: Key, rows: list[DictionaryEntry], costs: list[float]) -> Homographs:
        """Returns the entry's senses, with the dictionary's context ids in place of classes until `pack`."""
        surface = key[0]
        found: dict[Details, dict[tuple[str, str], tuple[float, int, int]]] = {}
        for row, cost in zip(rows, costs, strict=True):
            lemma = surface if row.lemma == row.surface else spelling(row.lemma)
            details = Details(lemma, row.reading, lemma if row.standard == row.lemma else spelling(row.standard))
            forms, conjugation = found.setdefault(details, {}), conjugation_of(row)
            forms[conjugation] = min((cost, row.left_id, row.right_id), forms.get(conjugation, (math.inf, 0, 0)))
        least = min(costs)
        # A corpus may read a word in a way that the dictionary does not list.
        for lemma, reading, _ in self._seen.get(key, ()):
            namesake = next((each for each in found if each.lemma == lemma), None)
            if reading and namesake and not any(each[:2] == (lemma, reading) for each in found):
                found[namesake._replace(reading=reading)] = {
                    form: (least + _UNLISTED_COST, left, right) for form, (_, left, right) in found[namesake].items()
                }

        def rank(details: Details) -> float:
            return min(found[details].values())[0] - math.log1p(self._support(key, details))

        return Homographs.of(
            Sense(details, *conjugation, min(round((cost - least) * STEPS_A_NAT), _DEAREST_SENSE), left, right)
            for details in (sorted(found, key=rank)[:_MAX_HOMOGRAPHS] if len(found) > 1 else found)
            for conjugation, (cost, left, right) in sorted(found[details].items(), key=itemgetter(1))
        )

    def _support(self, key: Key, details: Details) -> int:
        """Counts the corpus's occurrences of this word that agree with this lemma and reading."""
        if key not in self._seen:
            return 0
        readings = (details.reading, plain_details(key[0]).reading)
        seen = self._seen[key].items()
        return sum(count for other, count in seen if other.lemma == details.lemma and other.reading in readings)
