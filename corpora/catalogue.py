"""The public sets that we train and measure on: who made each, its licence, and what our copy of it holds."""

from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from corpora.sentence import CorpusError


class Corpus(NamedTuple):
    name: str
    task: str
    about: str
    licence: str
    makers: str
    repository: str  # on GitHub, as owner/name
    commit: str
    files: Mapping[str, int]  # each path below the user's folder, with its number of sentences or records
    directions: str = ""  # for a set that cannot be downloaded
    encoding: str = "utf-8"

    def is_in(self, folder: Path) -> bool:
        return all((folder / file).is_file() for file in self.files)

    def require(self, folder: Path) -> None:
        for file in self.files:
            if not (folder / file).is_file():
                verb = "show" if self.directions else "get"
                cure = f"run `whoosh-lattice corpora {verb} {self.name} --corpora {folder}`"
                raise CorpusError(f"{folder / file} is missing; {cure}")


def find_corpus(name: str) -> Corpus:
    if name not in CATALOGUE:
        raise CorpusError(f"there is no corpus {name[:40]!r}; choose from {', '.join(CATALOGUE)}")
    return CATALOGUE[name]


def _annotated(name: str, format: str, **sentences: int) -> dict[str, int]:
    return {f"annotated/{name}/{split}.{format}.xz": count for split, count in sentences.items()}


def _retrieval(name: str, documents: int, queries: int, dev: int, test: int) -> dict[str, int]:
    counts = {"corpus.jsonl.xz": documents, "queries.jsonl.xz": queries, "qrels/dev.tsv": dev, "qrels/test.tsv": test}
    return {f"tasks/retrieval/{name}/{file}": count for file, count in counts.items()}


def _alignment(name: str, dev: int, test: int) -> dict[str, int]:
    return {f"tasks/alignment/{name}/dev.jsonl.xz": dev, f"tasks/alignment/{name}/test.jsonl.xz": test}


_POLIINFO = Corpus(
    "poliinfo",
    "alignment",
    "newsletter summaries of Tokyo assembly minutes, with 98 candidates each",
    "none stated: evaluate only, do not redistribute",
    "NTCIR-14 QA Lab-PoliInfo organisers; Tokyo Metropolitan Assembly",
    "kmr-y/NTCIR14-QALab-PoliInfo-FormalRunDataset",
    "ae02b200d46734f330804c1ba1bcb6ea903ee258",
    _alignment("poliinfo", 152, 362),
    "From Summarization/{training,testGS}/*.json take each summary that makes one point, less its 〔n〕 mark. Gold is "
    "its annotated range of lines; the candidates are that range and the annotated sentences of the day around it.",
)
_KYOTO_WIKI = Corpus(
    "kyoto-wiki",
    "classification",
    "openings of Wikipedia articles on Kyoto, in 15 categories; also their full text",
    "CC BY-SA 3.0",
    "NICT (Japanese-English Bilingual Corpus of Wikipedia's Kyoto Articles 2.01); Wikipedia contributors. "
    "The repository is a copy of https://alaginrc.nict.go.jp/WikiCorpus/",
    "venali/BilingualCorpus",
    "e5fcb65f2101efa7ab05ade551d97f6c5af6db7b",
    {"tasks/classification/kyoto-wiki.jsonl.xz": 14111, "tasks/raw/kyoto-wiki.jsonl.xz": 14111},
)
_SETS = (
    Corpus(
        "ud-japanese-gsd",
        "segmentation",
        "news and blogs in UniDic short units",
        "CC BY-SA 4.0",
        "Omura, Miyao, Kanayama, Matsuda, Asahara and others; Megagon Labs; Google",
        "megagonlabs/UD_Japanese-GSD",
        "8bde4b9b491292a4a4443b8ff309ca8df414ca13",
        _annotated("ud-japanese-gsd", "conllu", train=7050, dev=507, test=543),
        "Dev and test are spacy/ja_gsd-ud-{dev,test}.ne.conllu. Train is spacy/ja_gsd-ud-train.ne.1.spacy, a spaCy "
        "DocBin: write it out as CoNLL-U with form, lemma, XPOS and SpaceAfter.",
    ),
    Corpus(
        "wikipedia-annotated",
        "segmentation",
        "Wikipedia leads in the JUMAN standard, with readings and bunsetsu",
        "CC BY-SA 4.0",
        "Language Media Lab, Kyoto University (Ueda); Wikipedia contributors",
        "ku-nlp/WikipediaAnnotatedCorpus",
        "7d87af5ebb4ddb5aca5b6b99f00d66cfa239c570",
        _annotated("wikipedia-annotated", "knp", train=14684, dev=443, test=775),
    ),
    Corpus(
        "kwdlc",
        "segmentation",
        "web page leads in the JUMAN standard, with readings and bunsetsu",
        "none stated: evaluate only",
        "Hangyo, Kawahara and Kurohashi (Kyoto University)",
        "ku-nlp/KWDLC",
        "c6ae49d29eca4e1134c6676d682adf5ed6a25f5a",
        _annotated("kwdlc", "knp", dev=1585, test=2195),
    ),
    Corpus(
        "knbc",
        "segmentation",
        "blogs in the JUMAN standard, with readings and bunsetsu",
        "BSD-3-Clause",
        "Kurohashi Lab, Kyoto University, and NTT. The repository holds a copy of https://nlp.ist.i.kyoto-u.ac.jp/kuntt/",
        "umentu/nltk_test",
        "c46be5e466be7cb3d68b91067af6b8beea8c921e",
        _annotated("knbc", "knp", all=4186),
        "Join knbc/corpus1/*/KN* in the order of articles and sentences, and leave the text in EUC-JP.",
        "euc_jp",
    ),
    Corpus(
        "ud-chinese-gsdsimp",
        "segmentation",
        "Wikipedia sentences in simplified Chinese",
        "CC BY-SA 4.0",
        "Qi and Yasuoka; Google; train through Universal NER (Mayhew and others)",
        "UniversalDependencies/UD_Chinese-GSDSimp",
        "eb3aed31ebb170897405ee5cd1db83a1a0b11864",
        _annotated("ud-chinese-gsdsimp", "conllu", train=3997, dev=500, test=500),
        "Dev and test are zh_gsdsimp-ud-{dev,test}.conllu. For train, write the words of zh_gsdsimp-ud-train.iob2 in "
        "UniversalNER/UNER_Chinese-GSDSIMP at 1f0307599dece7b83f4cba90ce9b63ef37a7b162 out as CoNLL-U.",
    ),
    Corpus(
        "ud-chinese-gsd-r1.4",
        "segmentation",
        "the same training sentences in traditional Chinese, with tags",
        "CC BY-NC-SA 4.0: not for a shipped model",
        "Google; Universal Dependencies",
        "UniversalDependencies/UD_Chinese-GSD",
        "1daf680fe41f39e71cfe83311121cbd13f954d2e",
        _annotated("ud-chinese-gsd-r1.4", "conllu", train=3997),
    ),
    Corpus(
        "ud-chinese-pud",
        "segmentation",
        "news and Wikipedia in traditional Chinese, a test set",
        "CC BY-SA 3.0",
        "Uszkoreit, Petrov, Li, Li, Leung, Zeman and others",
        "UniversalDependencies/UD_Chinese-PUD",
        "2849afd946a8c01b3e9acdf3e7afa8670cf2777d",
        _annotated("ud-chinese-pud", "conllu", test=1000),
    ),
    Corpus(
        "jsut",
        "readings",
        "everyday sentences with their kana, as spoken",
        "CC BY-SA 4.0",
        "Koriyama and Takamichi (jsut-label); the text is from JSUT, Wikipedia and the Tanaka Corpus",
        "sarulab-speech/jsut-label",
        "be8dfbde4eac03111cf1e818d3331704a9c99983",
        {"readings/jsut/train.jsonl.xz": 5000},
    ),
    Corpus(
        "rohan",
        "readings",
        "sentences written to cover every mora, with ruby over each run of kanji",
        "CC0 1.0",
        "Morise (ROHAN4600)",
        "mmorise/rohan4600",
        "a1edeed",
        {"readings/rohan/dev.jsonl.xz": 1150, "readings/rohan/test.jsonl.xz": 1150},
        "Each of our splits holds a quarter of the 4,600 sentences; another quarter will score a little differently. "
        'Write each sentence as {"text", "ruby": [[start, end, hiragana]]}.',
    ),
    Corpus(
        "ud-japanese-gsd-lemmas",
        "readings",
        "a later release of GSD's dev and test, with UniDic's lemmas and pronunciations",
        "CC BY-SA 4.0",
        "Omura, Miyao, Kanayama, Matsuda, Asahara and others; Google",
        "UniversalDependencies/UD_Japanese-GSD",
        "7bc2011",
        {"readings/gsd/dev.conllu.xz": 507, "readings/gsd/test.conllu.xz": 543},
        "Compress ja_gsd-ud-{dev,test}.conllu with xz.",
    ),
    Corpus(
        "jsquad",
        "retrieval",
        "questions on Wikipedia paragraphs",
        "CC BY-SA 4.0",
        "Kurihara, Kawahara and Shibata (Yahoo Japan, Waseda University); Wikipedia contributors",
        "yahoojapan/JGLUE",
        "6f071c09316baae89c3d083a90985b4b1cb9968c",
        _retrieval("jsquad", 2304, 8862, 2564, 6298),
    ),
    Corpus(
        "jaquad",
        "retrieval",
        "questions on Wikipedia paragraphs",
        "CC BY-SA 3.0",
        "So, Byun, Kang and Cho (Skelter Labs); Wikipedia contributors",
        "SkelterLabsInc/JaQuAD",
        "23f5d72cc273c49b35e2d9efe0f51757aa1770bd",
        _retrieval("jaquad", 11144, 35687, 10694, 24993),
        "Pool data/{train,dev}/*.json. Each paragraph is a document, and the answer to its own questions. "
        "Split the questions by article, 30% for dev.",
    ),
    Corpus(
        "libreoffice-help",
        "retrieval",
        "index keywords and the help pages that declare them",
        "MPL-2.0, parts Apache-2.0",
        "LibreOffice contributors and Japanese translators; Oracle",
        "",
        "",
        _retrieval("libreoffice-help", 1267, 2605, 781, 1832),
        "Take help/ja/text/**/*.html from Debian's libreoffice-help-ja 4:7.4.7-1+deb12u14. A document is a page's "
        "visible body, if 40% of its letters and at least 30 are Japanese. The queries are the meta keywords that are "
        "half Japanese or more, with ; and , turned into spaces.",
    ),
    Corpus(
        "matcha",
        "alignment",
        "simplified sentences of travel articles, with 98 candidate originals each",
        "CC BY-NC-SA 4.0: evaluate only",
        "Miyata, Kajiwara, Ninomiya and colleagues (Ehime University); MATCHA",
        "EhimeNLP/matcha",
        "aa39ff6ae98f58c4af6cf2ff3cf73dc8307e7581",
        _alignment("matcha", 987, 2465),
    ),
    _POLIINFO,
    _POLIINFO._replace(
        name="poliinfo-hard",
        about="the same summaries, with about 695 candidates each",
        files=_alignment("poliinfo-hard", 152, 362),
        directions="As poliinfo, but the candidates are all the annotated sentences of the day.",
    ),
    Corpus(
        "livedoor-titles",
        "classification",
        "news headlines from 9 channels",
        "CC BY-ND 2.1 JP: the titles are altered, so evaluate only",
        "RONDHUIT; livedoor News (NHN Japan). The repository holds a copy of https://www.rondhuit.com/download.html#ldcc",
        "jkatsuta/18_4q_doc2vec",
        "2bd5f73aa53b7ff81e1e08429eb91d080a09f3cd",
        {"tasks/classification/livedoor-titles.jsonl.xz": 7367},
    ),
    Corpus(
        "massive-ja",
        "classification",
        "requests to a voice assistant, in 18 scenarios",
        "CC BY 4.0",
        "FitzGerald and colleagues (Amazon), based on SLURP",
        "alexa/massive",
        "",
        {"tasks/classification/massive-ja.jsonl.xz": 16521},
        "Get the data set that the repository links to. Each ja-JP utterance is a text, and its scenario the label.",
    ),
    _KYOTO_WIKI,
    Corpus(
        "sudachi-synonyms",
        "synonyms",
        "groups of synonyms, abbreviations and Latin spellings, for `--synonyms sudachi`",
        "Apache-2.0",
        "Works Applications",
        "WorksApplications/SudachiDict",
        "2c7cbcf",
        {"lexicons/sudachi-synonyms.txt.xz": 67311},
    ),
)
CATALOGUE = {corpus.name: corpus for corpus in _SETS}
