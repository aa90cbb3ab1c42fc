"""Characters that stand for each other only where the dictionary does not take them for two different words."""

import re
from collections.abc import Iterator

from morph_analyzer.engine import Engine
from morph_analyzer.lexicon.tags import Role
from morph_analyzer.search.language.language import Language
from morph_analyzer.search.language.query_text import QueryText
from morph_analyzer.search.postings.kinds import Kind
from morph_analyzer.search.spelling.graph import Step, any_unit, unit
from morph_analyzer.text.scripts import HIRAGANA, KATAKANA, in_usual_kanji, is_hiragana, other_forms, to_katakana

# Different kanji that look and sound so alike that people take one for the other in a name.
_NAME_KANJI = dict(zip("斉坂州郎己裕太池崎", "斎阪洲朗巳祐大地埼", strict=True))
_NAME_KANJI |= {other: kanji for kanji, other in _NAME_KANJI.items()}

_SMALL, _LARGE = "ぁぃぅぇぉっゃゅょゎァィゥェォッャュョヮ", "あいうえおつやゆよわアイウエオツヤユヨワ"
_ENLARGED, _SHRUNK = str.maketrans(_SMALL, _LARGE), str.maketrans(_LARGE, _SMALL)
_KANA_RUN = re.compile(f"[{HIRAGANA}ー]{{3,}}|[{KATAKANA}ー]{{3,}}")
# These two are matched against katakana.
_IS_SMALL = re.compile(f"[{_SMALL}]")
_MAY_BE_SMALL = re.compile("(?<=[キギシジチヂニヒビピミリ])[ヤユヨ]|(?<=.)ツ(?=[カ-ドパピプペポ])|(?<=フ)[アイエオ]")


def look_alike_steps(language: Language, text: QueryText) -> Iterator[Step]:
    yield from _name_kanji(language, text)
    yield from _small_kana(language, text)


def _name_kanji(language: Language, text: QueryText) -> Iterator[Step]:
    """斉藤 and 斎藤 are both names, and are read alike. 一斉 is no name, so it does not find 一斎."""
    usual = in_usual_kanji(text.outline)
    if _NAME_KANJI.keys().isdisjoint(usual):
        return
    for word in text.words if usual == text.outline else language.read(in_usual_kanji(text.folded)).words:
        if not word.roles & Role.NAME or word.end - word.start < 2:
            continue
        for at in range(word.start, min(word.end, len(usual))):
            if other := _NAME_KANJI.get(usual[at]):
                swapped = usual[word.start : at] + other + usual[at + 1 : word.end]
                if _name_readings(language.engine, word.surface) & _name_readings(language.engine, swapped):
                    yield Step(at, at + 1, any_unit(other + other_forms(other)), Kind.KANJI | Kind.GUESS)


def _name_readings(engine: Engine, word: str) -> set[str]:
    entries = (entry for entry, tag in engine.model.lexicon.entries_of(word) if engine.roles[tag] & Role.NAME)
    return {details.reading for entry in entries for details in engine.homographs(entry, word)}


def _small_kana(language: Language, text: QueryText) -> Iterator[Step]:
    """Bank data, scans and old print have no small kana: シヨウジ. But じゆう is not じゅう."""
    for run in _KANA_RUN.finditer(text.outline):
        typed, sound = run[0], to_katakana(run[0])
        has_small = _IS_SMALL.search(sound)
        pattern, table = (_IS_SMALL, _ENLARGED) if has_small else (_MAY_BE_SMALL, _SHRUNK)
        forms = {found.start(): typed[found.start()].translate(table) for found in pattern.finditer(sound)}
        swapped = "".join([forms.get(at, kana) for at, kana in enumerate(typed)])
        if forms and not (_is_known(language, swapped) and _is_known(language, typed)):
            for at, form in forms.items():
                yield Step(run.start() + at, run.start() + at + 1, unit(form), Kind.KANA | Kind.GUESS)


def _is_known(language: Language, kana: str) -> bool:
    """Whether the kana are a word of the dictionary; or, in hiragana, two words such as びよう|いん."""
    entries_of = language.engine.model.lexicon.entries_of
    cuts = range(2, len(kana) - 1) if is_hiragana(kana) else ()
    return bool(entries_of(kana)) or any(entries_of(kana[:cut]) and entries_of(kana[cut:]) for cut in cuts)
