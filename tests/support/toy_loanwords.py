"""Loanwords from a made-up English, in which only the word list tells where a word ends."""

import random
from itertools import product

SOUNDS = dict(zip("カキクサシスナニヌマミム", map("".join, product("ksnm", "aiu")), strict=True))
CHANCE = random.Random(0)
WORDS = sorted({"".join(CHANCE.choices(list(SOUNDS), k=CHANCE.randint(3, 5))) for _ in range(600)})
CHANCE.shuffle(WORDS)


def english(word):
    return "".join(SOUNDS[kana] for kana in word)


def write_loanwords(folder):
    """The dictionary has the first 500 words, and the English list has all."""
    compounds = zip(WORDS[:300], random.Random(0).sample(WORDS[:300], 300), strict=True)
    lines = [f"{word} /(n) {english(word)}/" for word in WORDS[:500]]
    lines += [f"{one}・{other} /{english(one)} {english(other)}/" for one, other in compounds]
    (folder / "edict").write_text("\n".join(lines), "euc_jp")
    (folder / "counts").write_text("".join(f"{english(word)} 10\n" for word in WORDS))


def loanword_flags(folder):
    return "--loanwords", folder / "edict", "--english", folder / "counts"
