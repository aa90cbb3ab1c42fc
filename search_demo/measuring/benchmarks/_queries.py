"""The keywords and questions that engines are asked. The same text always gives the same ones."""

import random
import re
from collections.abc import Sequence

from corpora import Document
from morph_analyzer.errors import InputError
from morph_analyzer.text.sentences import split_sentences
from search_demo.measuring.benchmarks._workload import QUESTION_SET, Workload
from search_demo.measuring.evaluation.ranking import read_ranking_set

KEYWORDS = 300
QUESTIONS = 100
# Asked before the clock starts, to load the models. It is no keyword, and shares no term with one.
WARM_UP = "ぬ"

_KEYWORD = re.compile("(?<![一-鿿])[一-鿿]{2,4}(?![一-鿿])|[ァ-ヺ][ァ-ヺー]{2,39}")
_DRAWS = 20
_LONGEST_QUESTION = 200


def draw_keywords(documents: Sequence[Document], count: int = KEYWORDS) -> list[str]:
    """Returns distinct runs of two to four kanji or three or more katakana, each from a random document."""
    chance = random.Random(0)
    keywords: dict[str, None] = {}
    for document in chance.choices(documents, k=count * _DRAWS):
        if len(keywords) < count and (runs := _KEYWORD.findall(document.text)):
            keywords[chance.choice(runs)] = None
    if not keywords:
        raise InputError("the text has no run of kanji or katakana to serve as a keyword; give Japanese text")
    return list(keywords)


def draw_questions(workload: Workload, documents: Sequence[Document]) -> list[str]:
    """Returns distinct questions of jaquad; without the corpora, sentences of the documents."""
    if workload.corpora and (workload.corpora / QUESTION_SET).is_dir():
        texts = [question.text for question in read_ranking_set(workload.corpora / QUESTION_SET, "test")[1]]
    else:
        texts = [sentence for document in documents[:1000] for sentence in split_sentences(document.text)]
    texts = list(dict.fromkeys(text[:_LONGEST_QUESTION] for text in texts))
    return random.Random(0).sample(texts, min(QUESTIONS, len(texts)))
