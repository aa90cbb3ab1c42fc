"""A model-written corpus of a tiny grammar, small enough to train on in a moment."""

import random

from corpora import Sentence

NOUN, PARTICLE, VERB, STOP = ("名詞", "普通名詞"), ("助詞",), ("動詞",), ("補助記号",)
NOUNS = ("猫", "子供", "学生", "先生", "電車", "りんご", "ノート", "図書館", "公園", "パン")
VERBS = {"見る": "ミル", "買う": "カウ", "探す": "サガス", "食べる": "タベル"}


def toy_sentences(count, seed=0):
    chance = random.Random(seed)
    sentences = []
    for _ in range(count):
        name = "".join(chance.choices("アカサタナマラキシチリクスツル", k=chance.randint(3, 5)))
        subject = name if chance.random() < 0.3 else chance.choice(NOUNS)
        verb = chance.choice(list(VERBS))
        words = [subject, chance.choice("がは"), chance.choice(NOUNS), "を", verb, "。"]
        tags = [NOUN, PARTICLE, NOUN, PARTICLE, VERB, STOP]
        sentences.append(Sentence("".join(words), words, tags, words, ["", "", "", "ヲ", VERBS[verb], ""]))
    return sentences


def as_conllu(sentences):
    lines = []
    for sentence in sentences:
        lines.append(f"# text = {sentence.text}")
        for number, (word, tag) in enumerate(zip(sentence.words, sentence.tags, strict=True), 1):
            lines.append("\t".join([str(number), word, word, "X", "-".join(tag), *"____", "SpaceAfter=No"]))
        lines.append("")
    return "\n".join(lines) + "\n"


def as_knp(sentences, openers):
    lines = []
    for sentence in sentences:
        for number, (word, tag) in enumerate(zip(sentence.words, sentence.tags, strict=True)):
            lines += ["* -1D"] * (number in openers) + [f"{word} {word} {word} {tag[0]} 1 * 0 * 0 * 0"]
        lines.append("EOS")
    return "\n".join(lines)
