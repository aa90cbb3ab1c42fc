"""A unit of measurement after a number, as a symbol and as a word: 26cm and 26センチ."""

import re
from collections.abc import Iterator
from functools import partial

from morph_analyzer.search.language.query_text import QueryText
from morph_analyzer.search.postings.kinds import Kind
from morph_analyzer.search.postings.occurrences import Occurrences, union
from morph_analyzer.search.postings.source import Source
from morph_analyzer.search.spelling.graph import Step, any_of
from morph_analyzer.text.scripts import is_katakana

# The names of one unit are joined by "=". A short name such as キロ belongs to several, which stay apart.
_TABLE = """
    nm=ナノメートル μm=マイクロメートル=ミクロン mm=ミリメートル=ミリ cm=センチメートル=センチ m=メートル
    km=キロメートル=キロ inch=インチ ft=フィート m2=平方メートル=平米 km2=平方キロメートル=平方キロ
    cm2=平方センチメートル=平方センチ ha=ヘクタール m3=立方メートル=立米 ml=cc=ミリリットル=ミリ dl=デシリットル
    l=リットル kl=キロリットル μg=マイクログラム mg=ミリグラム=ミリ g=グラム kg=キログラム=キロ t=トン
    cal=カロリー kcal=キロカロリー %=パーセント °c=度 °=度 ms=ミリ秒 w=ワット kw=キロワット mw=メガワット
    kwh=キロワット時 v=ボルト kv=キロボルト ma=ミリアンペア a=アンペア ω=オーム hz=ヘルツ khz=キロヘルツ
    mhz=メガヘルツ ghz=ギガヘルツ db=デシベル pa=パスカル hpa=ヘクトパスカル bit=ビット byte=バイト
    kb=キロバイト mb=メガバイト=メガ gb=ギガバイト=ギガ tb=テラバイト=テラ px=ピクセル pt=ポイント
"""
_UNITS = [unit.split("=") for unit in _TABLE.split()]
_NAMES = sorted({name for unit in _UNITS for name in unit}, key=lambda name: (-len(name), name))
# The names of several units, and the letters that stand for much else: 5G, 3A.
_AMBIGUOUS = {name for name in _NAMES if sum(name in unit for unit in _UNITS) > 1} | set("agltvw")
_MEASURE = re.compile(f"(?<=[0-9〇一二三四五六七八九十百千万億]) ?({'|'.join(_NAMES)})(?![a-z0-9])")
# A name in katakana must end a word at least this likely: 3トン is not in 3トンネル.
_LEAST_WORD_END = 0.2


def measure_steps(text: QueryText) -> Iterator[Step]:
    for measure in _MEASURE.finditer(text.folded):
        start, end = text.positions[measure.start(1)], text.positions[measure.end() - 1] + 1
        if end in text.cuts or not is_katakana(text.outline[end - 1 : end + 1]):
            others = {name for unit in _UNITS if measure[1] in unit for name in unit} - {measure[1]}
            for name in sorted(others):
                guess = Kind.GUESS if {name, measure[1]} & _AMBIGUOUS else 0
                yield Step(start, end, partial(_find_name, name), Kind.NUMERAL | guess)


def _find_name(name: str, source: Source) -> Occurrences:
    """Finds a unit's name where it is not the start of another's, as キロ is of キロメートル, and m of m2."""

    def find(source: Source) -> Occurrences:
        found = any_of((name,))(source).marked(open_start=True).likely(_LEAST_WORD_END, _LEAST_WORD_END)
        longer = (other for other in _NAMES if other != name and other.startswith(name))
        return found and found.except_at(union(any_of((other,))(source) for other in longer))

    return source.cached_list(("measure", name), find)
