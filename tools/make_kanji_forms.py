"""Rebuilds morph_analyzer/whoosh/kanji_forms.py from Unihan and UniDic.

    python tools/make_kanji_forms.py /usr/share/unicode

The folder holds Unihan_Variants.txt.bz2 and Unihan_OtherMappings.txt.bz2, as Debian's unicode-data installs them.
UniDic comes from the extra `train`.

Unihan lacks many Japanese pairs (澤 and 沢) and has many that are only Chinese. So a kanji that is not in everyday use
counts as a form of another if UniDic has *twins* for them: two words that are read alike and differ only in that kanji.
"""

import bz2
import re
import sys
import textwrap
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import permutations
from pathlib import Path

import unidic_lite

from morph_analyzer.lexicon.mecab import read_mecab_dictionary
from morph_analyzer.text.folding import fold
from morph_analyzer.whoosh.scripts import is_kanji

TARGET = Path(__file__).parents[1] / "morph_analyzer" / "whoosh" / "kanji_forms.py"
HEAD = '''"""Kanji and their old or variant forms, the usual one first. Made by tools/make_kanji_forms.py; do not edit.

Derived from the Unihan database (© Unicode, Inc., Unicode License) and UniDic (© The UniDic Consortium, BSD licence).
"""
'''
# Without Unihan's word for it, this many of a kanji's words, and this share of them, must have a twin.
LEAST_TWINS, LEAST_SHARE = 3, 0.6
# With it, this share.
LEAST_LINKED_SHARE = 0.2


def unihan(folder: Path, name: str) -> Iterator[tuple[str, str, list[str]]]:
    """Each kanji, a property, and the kanji that its value names."""
    with bz2.open(folder / f"Unihan_{name}.txt.bz2", "rt", encoding="utf-8") as lines:
        for line in lines:
            if line.startswith("U+"):
                kanji, *named = (fold(chr(int(code, 16))) for code in re.findall(r"U\+([0-9A-F]+)", line))
                yield kanji, line.split("\t")[1], named


def count_twins() -> tuple[Counter[tuple[str, str]], Counter[str]]:
    """How many twins each ordered pair of kanji has, and how many words each kanji is in."""
    fillers = defaultdict(set)
    for entry in read_mecab_dictionary(unidic_lite.DICDIR):
        word = fold(entry.surface)
        # Any kanji may spell any given name; a kanji alone, or in a verb, has many homophones.
        if len(word) > 1 and entry.pos[0] == "名詞" and "名" not in entry.pos:
            for at, kanji in enumerate(word):
                if is_kanji(kanji) and kanji not in "々〆〇":
                    fillers[word[:at], word[at + 1 :], entry.reading].add(kanji)
    twins = Counter(pair for group in fillers.values() for pair in permutations(group, 2))
    return twins, Counter(kanji for group in fillers.values() for kanji in group)


def usual_forms(folder: Path) -> dict[str, str]:
    mappings = list(unihan(folder, "OtherMappings"))
    everyday = {kanji for kanji, name, named in mappings if name == "kJoyoKanji" and not named}
    japanese = {kanji for kanji, name, _ in mappings if name in ("kJis0", "kJis1", "kJIS0213", "kIBMJapan")}
    links = {
        (one, other): name
        for kanji, name, named in unihan(folder, "Variants")
        for each in named
        for one, other in permutations((kanji, each))
    }
    twins, words = count_twins()

    usual: dict[str, str] = {}
    for (kanji, other), count in sorted(
        twins.items(), key=lambda item: (item[0][1] not in everyday, -item[1], item[0])
    ):
        share = count / words[kanji]
        is_form = (
            share >= LEAST_LINKED_SHARE if (kanji, other) in links else count >= LEAST_TWINS and share >= LEAST_SHARE
        )
        if is_form and kanji not in everyday and (other in everyday or (words[other], other) > (words[kanji], kanji)):
            usual.setdefault(kanji, other)
    for (kanji, other), name in sorted(links.items()):
        # A kanji that UniDic hardly has can have no other use in it: 髙, 𠮷.
        is_rare_form = words[kanji] < LEAST_TWINS and (kanji in japanese or name in ("kZVariant", "kSpoofingVariant"))
        if is_rare_form and kanji not in everyday and other in everyday and name != "kSpecializedSemanticVariant":
            usual.setdefault(kanji, other)
    # The government's lists of kanji for names and for everyday use name some forms themselves.
    usual |= {kanji: named[0] for kanji, name, named in mappings if name in ("kJinmeiyoKanji", "kJoyoKanji") and named}
    return {kanji: other for kanji, other in usual.items() if kanji != other and kanji not in everyday}


def main(folder: Path) -> None:
    usual = usual_forms(folder)
    groups = defaultdict(set)
    for kanji in usual:
        path = [kanji]
        while path[-1] in usual and usual[path[-1]] not in path:
            path.append(usual[path[-1]])
        groups[path[-1] if path[-1] not in usual else min(path[-2:])].update(path)
    text = " ".join(head + "".join(sorted(forms - {head})) for head, forms in sorted(groups.items()))
    TARGET.write_text(f'{HEAD}\nGROUPS = """\n{textwrap.fill(text, 60)}\n"""\n', encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
