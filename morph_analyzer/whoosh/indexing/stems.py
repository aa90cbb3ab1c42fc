"""Tells apart two verbs that share a form by what follows it: 降りた is 降りる, and never 降る."""

import re
from collections.abc import Callable, Sequence

from morph_analyzer.lexicon.details import Details

# Given a folded text and the place in it where a form ends.
FollowingTest = Callable[[str, int], object]

# A five-row verb has other forms before these: 降った, 降らない. But 話した keeps its し.
_AFTER_I = re.compile("た(?![いくげ]|かっ|けれ|が[らりるれっ])|て|な[いかくけ]|られ|させ|よう|ず|ぬ").match
# Its form in え is only a condition or a command: 続けば, 続け！
_AFTER_E = re.compile(r"(?!ば|ど|と|よ(?!う)|[\s!。」』]|$)").match
_TESTS: dict[str, FollowingTest] = {
    **dict.fromkeys("いきぎちにびみり", _AFTER_I),
    **dict.fromkeys("えけげせてねべめれ", _AFTER_E),
}


def one_row_test(surface: str, homographs: Sequence[Details]) -> FollowingTest | None:
    """If the form is the stem of a one-row verb and also a form of another, a test that it can only be the first."""
    return _TESTS.get(surface[-1]) if 0 < len(one_row_verbs(surface, homographs)) < len(homographs) else None


def one_row_verbs(surface: str, homographs: Sequence[Details]) -> tuple[Details, ...]:
    return tuple(each for each in homographs if each.lemma == surface + "る")
