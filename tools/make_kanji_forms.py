"""Rebuilds morph_analyzer/text/kanji_forms.py.

    python tools/make_kanji_forms.py /usr/share/edict/kanjidic2.xml.gz /usr/share/unicode

Those are where Debian's kanjidic-xml and unicode-data put KANJIDIC2 and Unihan. UniDic comes from the extra `train`.

Both link many kanji that today are used apart. UniDic settles it, by its *twins*: two nouns that are read alike and
differ only in those kanji. Two kanji in everyday use are never forms of each other.
"""

import bz2
import gzip
import re
import sys
import textwrap
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import permutations
from pathlib import Path
from xml.etree import ElementTree

import unidic_lite

from morph_analyzer.lexicon.mecab import read_mecab_dictionary
from morph_analyzer.text.folding import fold
from morph_analyzer.text.scripts import kanji_in

TARGET = Path(__file__).parents[1] / "morph_analyzer" / "text" / "kanji_forms.py"
HEAD = '''"""Kanji, each before its old forms, variants and radicals. Made by tools/make_kanji_forms.py; do not edit.

This table is under CC BY-SA 4.0. It is derived from KANJIDIC2 (© the Electronic Dictionary Research and Development
Group, CC BY-SA 4.0), Unihan (© Unicode, Inc., Unicode License) and UniDic (© the UniDic Consortium, BSD licence).
"""
'''
# A kanji in this many nouns has a life of its own, unless this share of them has a twin.
MANY_NOUNS, LEAST_SHARE = 4, 0.2
# Forms of older print, mostly outside JIS X 0208, that none of the sources links to today's.
PRINTED_FORMS = dict(zip("靑淸閱歲產尙彥姬旣顏閒圡昻", "青清閲歳産尚彦姫既顔間土昂", strict=True))

Pair = tuple[str, str]


def read_kanjidic(path: Path) -> tuple[set[str], set[Pair]]:
    """The kanji in everyday use, and the pairs of variants."""
    with gzip.open(path) as file:
        characters = ElementTree.parse(file).findall("character")
    # The compatibility ideographs come last, and must not replace the kanji that they fold to.
    entries = {fold(entry.findtext("literal", "")): entry for entry in reversed(characters)}
    by_code = {
        (code.get("cp_type"), code.text): kanji for kanji, entry in entries.items() for code in entry.iter("cp_value")
    }
    everyday = {kanji for kanji, entry in entries.items() if int(entry.findtext("misc/grade", "9")) < 9}
    pairs = {
        (kanji, other)
        for kanji, entry in entries.items()
        for variant in entry.iter("variant")
        if (other := by_code.get((variant.get("var_type"), variant.text)))
    }
    return everyday, pairs


def read_unihan(folder: Path, *properties: str) -> Iterator[Pair]:
    for name in ("Variants", "OtherMappings"):
        with bz2.open(folder / f"Unihan_{name}.txt.bz2", "rt", encoding="utf-8") as lines:
            for line in lines:
                if line.startswith("U+") and line.split("\t")[1] in properties:
                    kanji, *others = (fold(chr(int(code, 16))) for code in re.findall(r"U\+([0-9A-F]+)", line))
                    yield from ((kanji, other) for other in others)


def count_twins() -> tuple[Counter[Pair], Counter[str]]:
    """How many twins each ordered pair of kanji has, and how many nouns each kanji is in."""
    fillers = defaultdict(set)
    for entry in read_mecab_dictionary(unidic_lite.DICDIR):
        word = fold(entry.surface)
        # Any kanji may spell any given name, and a kanji alone has many homophones.
        if len(word) > 1 and entry.pos[0] == "名詞" and "名" not in entry.pos:
            for at, kanji in enumerate(word):
                if kanji_in(kanji):
                    fillers[word[:at], word[at + 1 :], entry.reading].add(kanji)
    twins = Counter(pair for group in fillers.values() for pair in permutations(group, 2))
    return twins, Counter(kanji for group in fillers.values() for kanji in group)


def usual_forms(kanjidic: Path, unihan: Path) -> dict[str, str]:
    everyday, japanese = read_kanjidic(kanjidic)
    twins, nouns = count_twins()
    # Most of Unihan's semantic variants are Chinese, so those need a twin, or a place among the forms for names.
    semantic = read_unihan(unihan, "kSemanticVariant", "kSimplifiedVariant")
    attested = {pair for pair in semantic if twins[pair] or (pair[1] in everyday and _is_ibm_extension(pair[0]))}
    look_alikes = {pair for pair in read_unihan(unihan, "kZVariant", "kSpoofingVariant") if pair[1] in everyday}
    links = {pair for link in japanese | attested | look_alikes for pair in permutations(link)}

    def usualness(kanji: str) -> tuple[bool, int, str]:
        return kanji in everyday, nouns[kanji], kanji

    usual: dict[str, str] = {}
    for kanji, other in sorted(links, key=lambda pair: (pair[1] in everyday, twins[pair], pair in japanese, pair)):
        is_only_a_form = nouns[kanji] < MANY_NOUNS or twins[kanji, other] >= LEAST_SHARE * nouns[kanji]
        if is_only_a_form and kanji not in everyday and usualness(other) > usualness(kanji):
            usual[kanji] = other
    # The official lists of kanji for names and for everyday use give some forms themselves.
    for pair in read_unihan(unihan, "kJinmeiyoKanji", "kJoyoKanji"):
        kanji, other = sorted(pair, key=usualness)
        if kanji != other and kanji not in everyday:
            usual[kanji] = other
    return usual | PRINTED_FORMS


def read_radicals(folder: Path) -> Iterator[Pair]:
    """Yields each character of the CJK Radicals Supplement that folding leaves alone, with its kanji."""
    table = (folder / "EquivalentUnifiedIdeograph.txt").read_text("utf-8")
    for first, last, kanji in re.findall(r"^(2E\w\w)(?:\.\.(\w+))? *; (\w+)", table, re.MULTILINE):
        radicals = map(chr, range(int(first, 16), int(last or first, 16) + 1))
        yield from ((radical, chr(int(kanji, 16))) for radical in radicals if fold(radical) == radical)


def _is_ibm_extension(kanji: str) -> bool:
    return kanji.encode("cp932", "ignore") >= b"\xed"


def main(kanjidic: Path, unihan: Path) -> None:
    usual = usual_forms(kanjidic, unihan) | dict(read_radicals(unihan))
    groups = defaultdict(list)
    for kanji in sorted(usual):
        head = kanji
        while head in usual:
            head = usual[head]
        groups[head].append(kanji)
    text = " ".join(head + "".join(forms) for head, forms in sorted(groups.items()))
    TARGET.write_text(f'{HEAD}\nGROUPS = """\n{textwrap.fill(text, 60)}\n"""\n', encoding="utf-8")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
