import lzma
import re
from itertools import accumulate

from corpora import read_sentences


def conllu(*rows):
    return [
        f"{n}\t{word}\t_\t_\t{tag}\t_\t0\t{relation}\t_\t{notes}"
        for n, (word, tag, relation, notes) in enumerate(rows, 1)
    ]


def test_knp_opens_a_bunsetsu_at_a_star_and_not_at_a_plus():
    lines = ["* 1D", "+ 1D", "京都", "+ 2D", "駅", "へ", "* -1D", "+ -1D", "行く"]
    lines = [line if line[0] in "*+" else f"{line} {line} {line} 名詞 6 * 0 * 0 * 0" for line in lines]
    assert next(read_sentences(lines, "corpus")).bunsetsu == ("京都駅へ", "行く")


def test_conllu_labels_win_over_long_units():
    noun = "LUWBILabel=B|LUWPOS=名詞"
    rows = [("今日", "名詞", "obl", noun), ("京都", "名詞", "compound", noun), ("駅", "名詞", "root", noun)]
    assert next(read_sentences(conllu(*rows), "corpus")).bunsetsu == ("今日", "京都駅")
    labelled = [(*row[:3], f"BunsetuBILabel={label}|{noun}") for row, label in zip(rows, "BIB", strict=True)]
    assert next(read_sentences(conllu(*labelled), "corpus")).bunsetsu == ("今日京都", "駅")


def test_bunsetsu_derived_from_long_units_agree_with_the_labels(shared_corpora):
    text = lzma.decompress((shared_corpora / "annotated/ud-japanese-gsd/dev.conllu.xz").read_bytes()).decode()

    def cuts(text):
        return set(
            accumulate(len(piece) for each in read_sentences(text.splitlines(), "dev") for piece in each.bunsetsu)
        )

    labelled, derived = cuts(text), cuts(re.sub(r"BunsetuBILabel=.\|", "", text))
    assert 0 < len(labelled ^ derived) < len(labelled) / 100
