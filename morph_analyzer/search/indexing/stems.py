"""Tells apart two verbs that share a form by what follows it: 降りた is 降りる, and never 降る."""

import re
from collections.abc import Callable, Sequence

from morph_analyzer.lexicon.details import Details

# It is called with a folded text and the offset at which a verb form ends.
FollowingTest = Callable[[str, int], object]

# A godan verb takes other forms than its form in い before these endings: 降った, 降らない. But 話した keeps its し.
_AFTER_I = re.compile("た(?![いくげ]|かっ|けれ|が[らりるれっ])|て|な[いかくけ]|られ|させ|よう|ず|ぬ").match
# A godan verb's form in え is only a condition or a command: 続けば, 続け！
_AFTER_E = re.compile(r"(?!ば|ど|と|よ(?!う)|[\s!。」』]|$)").match
# A model's file of terms names a test by its place here.
FOLLOWING_TESTS: tuple[FollowingTest, ...] = (_AFTER_I, _AFTER_E)
_TESTS: dict[str, FollowingTest] = {
    **dict.fromkeys("いきぎちにびみり", _AFTER_I),
    **dict.fromkeys("えけげせてねべめれ", _AFTER_E),
}


def ichidan_test(surface: str, homographs: Sequence[Details]) -> FollowingTest | None:
    """For a form of both an ichidan and a godan verb, returns a test of whether what follows rules out the godan."""
    return _TESTS.get(surface[-1]) if 0 < len(ichidan_verbs(surface, homographs)) < len(homographs) else None


def ichidan_verbs(surface: str, homographs: Sequence[Details]) -> tuple[Details, ...]:
    return tuple(each for each in homographs if each.lemma == surface + "る")
