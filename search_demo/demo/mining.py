"""The same weighted words as features: finding a summary's sources, and sorting documents by topic."""

import math

from corpora import read_sample
from morph_analyzer.extras import MissingExtra, require_extra
from morph_analyzer.text.sentences import split_sentences
from search_demo import terminal
from search_demo.demo import heading
from search_demo.display.mining import class_figures, show_figures, show_matches, show_top_words

# Model-written, like the sample. Each shortens the words of the sentence that it sums up.
SUMMARY = "関空は洋上の空港だ。東大寺へは徒歩圏内。京野菜の産地。北海道の札釧間は遠い。"
NEW_TEXTS = ("鍋で煮た魚に醤油をかける", "逆転勝ちで決勝進出", "車窓から眺める温泉街")


def show_mining() -> None:
    try:
        require_extra("sklearn", "ml", "The rest of the tour, on alignment and classification,")
    except MissingExtra as error:
        terminal.result()
        terminal.paragraph(str(error))
        return
    _show_alignment()
    _show_classification()


def _show_alignment() -> None:
    from morph_analyzer.sklearn import Aligner

    heading(
        "Which sentence was a summary made from?",
        "Summaries shorten words, as 関空 does 関西国際空港. On the best path those two have nothing in common; "
        "their expected counts overlap. Each summary gets the closest of all the sample's sentences.",
    )
    summaries = split_sentences(SUMMARY)
    sources = [sentence for document in read_sample() for sentence in split_sentences(document.text)]
    for title, aligner in (("Best path", Aligner(theta=math.inf)), ("Expected counts", Aligner())):
        terminal.show(terminal.styled(title, "bold"))
        show_matches(summaries, aligner.align(summaries, sources))
        terminal.result()


def _show_classification() -> None:
    from morph_analyzer.sklearn import TextClassifier

    documents = read_sample()
    heading(
        "Sorting documents by topic",
        f"Naive Bayes learns from {len(documents)} short documents, each scored while it is held out. So few give "
        "only a rough figure; `reproduce table2` measures on thousands.",
    )
    texts, labels = [f"{each.title}\n{each.text}" for each in documents], [each.category for each in documents]
    classifier = TextClassifier()
    figures = class_figures(labels, classifier.fit_validate(texts, labels).tolist())
    show_figures(figures, "5-fold cross-validation")
    best_path = (TextClassifier(theta=math.inf).fit_validate(texts, labels) == labels).mean()
    terminal.result(f"With the best path alone: {best_path:.1%}\n")
    show_top_words(classifier.top_words(6))
    terminal.result()
    terminal.table(("a new text", "its class"), zip(NEW_TEXTS, classifier.predict(NEW_TEXTS), strict=True))
