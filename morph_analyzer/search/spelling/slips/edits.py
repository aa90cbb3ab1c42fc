"""An edit distance in which the slips that people often make cost less than other edits.

It is the optimal string alignment distance: insertions, deletions, substitutions and swaps of neighbours.
"""

import unicodedata
from collections.abc import Iterator, Sequence
from itertools import pairwise

VOWEL_LENGTH = 0.5  # コンピュタ, tokyo
USUAL = 1.0  # voicing, the size of a kana, a swap, a doubled letter, a look-alike, the next key
UNUSUAL = 2.0

_MOST_EDITS = 3
_LARGE = str.maketrans("ァィゥェォッャュョヮヵヶ", "アイウエオツヤユヨワカケ")
_NO_VOWELS = str.maketrans("", "", "ーアイウエオ")
_ALIKE = (
    "シツ ソン ンム クケ クワ ウワ コユ チテ ジヂ ズヅ ヴブ オヲ ラナ ラダ ロド ae ai ei ao ou au eo eu iy cs ck sz"
)
_KEY_ROWS = "qwertyuiop", "asdfghjkl", "zxcvbnm"
_CONFUSED = {frozenset(pair) for pair in (*_ALIKE.split(), *(keys for row in _KEY_ROWS for keys in pairwise(row)))}
# For each vowel, the kana that it lengthens.
_LENGTHENS = {
    "ア": "アカサタナハマヤラワャァ",
    "イ": "イキシチニヒミリィエケセテネヘメレェ",
    "ウ": "ウクスツヌフムユルュオコソトノホモヨロョォ",
    "エ": "エケセテネヘメレェ",
    "オ": "オコソトノホモヨロョォ",
}


def without_voicing(katakana: str) -> str:
    return "".join([unicodedata.normalize("NFD", kana)[0] for kana in katakana])


def likely_initials(typed: str) -> set[str]:
    """Returns the characters with which the meant word may start. A slip in the first is seldom an unusual one."""
    first, plain = typed[0], without_voicing(typed[0])
    voicings = [unicodedata.normalize("NFC", plain + mark) for mark in ("", "\u3099", "\u309a")]
    confused = [other for pair in _CONFUSED if first in pair for other in pair]
    return {each for each in (*typed[:2], *voicings, *confused) if len(each) == 1}


def words_near(typed: str, words: Sequence[str], budget: float) -> Iterator[tuple[str, float]]:
    """Yields the words whose distance from the typed one is within the budget, each with that distance."""
    from rapidfuzz.distance import OSA
    from rapidfuzz.process import extract

    most_edits = min(int(budget / VOWEL_LENGTH), _MOST_EDITS)
    for word, _, _ in extract(typed, words, scorer=OSA.distance, score_cutoff=most_edits, limit=None):
        # The full distance is slow, and most of the words that come this far fail a quicker test.
        if edit_count(_skeleton(typed), _skeleton(word)) <= budget and (cost := distance(typed, word)) <= budget:
            yield word, cost


def edit_count(typed: str, meant: str) -> int:
    """Returns the distance if every edit cost 1."""
    from rapidfuzz.distance import OSA

    return OSA.distance(typed, meant)


def distance(typed: str, meant: str) -> float:
    """Both texts are in katakana, or in small Latin letters."""
    extra, missing = _gap_costs(typed), _gap_costs(meant)
    costs = [[sum(missing[:column]) for column in range(len(meant) + 1)]]
    for row, ours in enumerate(typed):
        above, here = costs[row], [costs[row][0] + extra[row]]
        for column, theirs in enumerate(meant):
            changed = above[column] + _substitution_cost(ours, theirs, extra[row] + missing[column])
            cost = min(changed, above[column + 1] + extra[row], here[column] + missing[column])
            if row and column and (ours, theirs) == (meant[column - 1], typed[row - 1]):
                cost = min(cost, costs[row - 1][column - 1] + USUAL)
            here.append(cost)
        costs.append(here)
    return costs[-1][-1]


def _skeleton(word: str) -> str:
    return word.translate(_NO_VOWELS)


def _gap_costs(word: str) -> list[float]:
    """Returns, for each character, the cost of its being on one side only."""
    return [_gap_cost(before, character) for before, character in pairwise(" " + word)]


def _gap_cost(before: str, character: str) -> float:
    if character == "ー" or without_voicing(before) in _LENGTHENS.get(character, ""):
        return VOWEL_LENGTH
    return USUAL if character == before or character in "ッンァィゥェォャュョaeiou" else UNUSUAL


def _substitution_cost(typed: str, meant: str, as_gaps: float) -> float:
    if typed == meant:
        return 0
    if as_gaps == 2 * VOWEL_LENGTH:  # メイル for メール
        return VOWEL_LENGTH
    plain = without_voicing(typed + meant).translate(_LARGE)
    return USUAL if plain[0] == plain[1] or frozenset((typed, meant)) in _CONFUSED else UNUSUAL
