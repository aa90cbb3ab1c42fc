"""A lattice as SVG that stands alone or goes into a page. It has its own background, so it reads on any theme."""

import html
import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import compress

from search_demo.display import theta_label, weight_label
from search_demo.display.picture.layout import BEST_LANE, CHARACTER_LANE, Band, Box, Line, lay_out
from search_demo.display.picture.words import WordLattice

DEFAULT_WIDTH = 960

# The light colours are attributes, which every viewer honours. The page's security policy allows this text by its hash.
STYLE = (
    "@media (prefers-color-scheme:dark){.lattice .paper{fill:#191c26;stroke:#303547}.lattice{fill:#eceef6}"
    ".lattice .tint{fill:#5b70e6}.lattice .link{stroke:#8193f5}.lattice .quiet{fill:#9aa1b8}"
    ".lattice .path{stroke:#ff8e6b}.lattice .match rect{fill:#5c4a14}}"
)
_PAPER, _RULE, _INK, _QUIET, _INDIGO, _VERMILION = "#ffffff", "#e0ddd5", "#1d2233", "#6b7084", "#2f43b5", "#dd4b25"
_YELLOW = "#ffe7a0"
_FONTS = "-apple-system,'Segoe UI','Hiragino Sans','Yu Gothic UI','Noto Sans CJK JP','Noto Sans JP',sans-serif"

_MARGIN, _LEGEND_HEIGHT, _LEGEND_WIDTH, _LINE_GAP = 14, 38, 310, 24
_BOX_HEIGHT, _LANE_HEIGHT, _INSET, _WEIGHT_HEIGHT = 44, 56, 8, 20
_LEAST_LINK = 0.1  # of the less likely word's probability; between rare words, links would only be a tangle
_NOT_XML = re.compile("[\0-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def draw(
    lattice: WordLattice, width: int = DEFAULT_WIDTH, legend: tuple[str, str] = ("best path", "probability")
) -> str:
    """Returns the lattice as an SVG document, wrapped to about `width` pixels."""
    lines = lay_out(lattice, width - 2 * _MARGIN)
    top, parts = _MARGIN + _LEGEND_HEIGHT, []
    for line in lines:
        depth = _top(max((box.lane for box in line.boxes), default=0)) + _BOX_HEIGHT
        bands = [_band(band, depth) for band in sorted(line.bands, key=lambda band: -band.row)]
        parts += [f'<g transform="translate({_MARGIN} {top})">', *bands, *_line(line), "</g>"]
        top += depth + _WEIGHT_HEIGHT * max((band.row + 1 for band in line.bands), default=0) + _LINE_GAP
    width = max([_LEGEND_WIDTH, *(line.width for line in lines)]) + 2 * _MARGIN
    height = top - _LINE_GAP + _MARGIN + _INSET
    best = " | ".join(box.label for line in lines for box in line.boxes if box.word.is_best)
    return "\n".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" class="lattice" width="{width}" height="{height}" '
            f'viewBox="0 0 {width} {height}" role="img" aria-label="{_text(f"{legend[0]}: {best}")}" xml:lang="ja" '
            f'font-family="{_FONTS}" font-size="17" text-anchor="middle" fill="{_INK}">',
            f"<style>{STYLE}</style>",
            f'<rect class="paper" x=".5" y=".5" width="{width - 1}" height="{height - 1}" rx="12" '
            f'fill="{_PAPER}" stroke="{_RULE}"/>',
            *_legend(lattice.theta, legend, width),
            *parts,
            "</svg>",
        ]
    )


def _legend(theta: float, labels: tuple[str, str], width: int) -> Iterator[str]:
    yield f'<g class="quiet" transform="translate({_MARGIN + _INSET} 19)" font-size="12" fill="{_QUIET}">'
    yield f'<rect class="path" width="20" height="12" rx="4" fill="none" stroke="{_VERMILION}" stroke-width="2"/>'
    yield f'<text x="27" y="10.5" text-anchor="start">{_text(labels[0])}</text>'
    for step, probability in enumerate((0.05, 0.3, 0.6, 1)):
        yield _tint(f'x="{100 + 9 * step}" width="8" height="12" rx="2"', probability)
    yield f'<text x="142" y="10.5" text-anchor="start">{_text(labels[1])}</text>'
    yield f'<text x="{width - 2 * (_MARGIN + _INSET)}" y="10.5" text-anchor="end">θ = {theta_label(theta)}</text>'
    yield "</g>"


def _line(line: Line) -> Iterator[str]:
    boxed = {(box.left + box.right) // 2 for box in line.boxes if box.lane == CHARACTER_LANE}
    for cell, centre in line.cells:
        if centre not in boxed:
            yield f'<text class="quiet" x="{centre}" y="28" fill="{_QUIET}" fill-opacity=".6">{_text(cell)}</text>'
    yield from _links(line.boxes)
    yield from map(_box, line.boxes)


def _band(band: Band, depth: int) -> str:
    """Draws a match as a highlighter would, behind all the lanes, with its weight beneath them."""
    baseline = depth + _WEIGHT_HEIGHT * (band.row + 1)
    return (
        f'<g class="match"><rect x="{band.left + 2}" y="-6" width="{band.right - band.left - 4}" '
        f'height="{baseline + 13}" rx="12" fill="{_YELLOW}"/><text x="{(band.left + band.right) // 2}" y="{baseline}" '
        f'font-size="14" font-weight="600">{_text(weight_label(band.weight))}</text></g>'
    )


def _links(boxes: list[Box]) -> Iterator[str]:
    """Draws a link from each word to those that may follow it, thicker for a likelier pair."""
    following = defaultdict(list)
    for box in boxes:
        following[box.word.start].append(box)
    for box in sorted(boxes, key=lambda box: box.lane == BEST_LANE):
        total = sum(each.word.probability for each in following[box.word.end]) or 1
        for other in following[box.word.end]:
            share = box.word.probability * other.word.probability / total
            curve = f'd="{_track(box, other)}" fill="none"'
            if box.lane == other.lane == BEST_LANE:
                yield f'<path class="path" {curve} stroke="{_VERMILION}" stroke-width="2.5"/>'
            elif share >= _LEAST_LINK * min(box.word.probability, other.word.probability) > 0:
                strength = f'stroke-width="{1.2 + 1.8 * share:.2f}" stroke-opacity="{0.17 + 0.65 * share**0.6:.2f}"'
                yield f'<path class="link" {curve} stroke="{_INDIGO}" {strength}/>'


def _track(box: Box, following: Box) -> str:
    """Returns the SVG path of a link. Links at one word boundary share a vertical line, to keep the picture tidy."""
    start = f"M{box.right - _INSET} {_top(box.lane) + _BOX_HEIGHT // 2}"
    rise = _top(following.lane) - _top(box.lane)
    if not rise:
        return f"{start}h{2 * _INSET}"
    bend = _INSET if rise > 0 else -_INSET
    return f"{start}q{_INSET} 0 {_INSET} {bend}v{rise - 2 * bend}q0 {bend} {_INSET} {bend}"


def _box(box: Box) -> str:
    word, width = box.word, box.right - box.left - 2 * _INSET
    shape = f'width="{width}" height="{_BOX_HEIGHT}" rx="9"'
    outline = f'<rect class="path" {shape} fill="none" stroke="{_VERMILION}" stroke-width="2.5"/>' * word.is_best
    ink = ' fill="#fff"' * (_strength(word.probability) > 0.68)
    percent = _percent(word.probability)
    ends = (f"M{start} {_BOX_HEIGHT // 2}h{reach}" for start, reach in ((-2, -2 * _INSET), (width + 2, 2 * _INSET)))
    tails = "".join(compress(ends, box.is_cut))
    tails = tails and f'<path d="{tails}" stroke="{_QUIET}" stroke-width="2" stroke-dasharray="2 3"/>'
    return (
        f'<g class="word{" best" * word.is_best}" transform="translate({box.left + _INSET} {_top(box.lane)})"{ink}>'
        f"<title>{_text(box.label)} {_text('-'.join(word.pos))} {percent}</title>"
        f'<rect class="paper" {shape} fill="{_PAPER}" stroke-width="0"/>{_tint(shape, word.probability)}{outline}'
        f'{tails}<text x="{width // 2}" y="22" font-weight="500">{_text(box.label)}</text>'
        f'<text x="{width // 2}" y="36.5" font-size="10.5" fill-opacity=".85">{percent}</text></g>'
    )


def _tint(shape: str, probability: float) -> str:
    return f'<rect class="tint" {shape} fill="{_INDIGO}" fill-opacity="{_strength(probability):.3f}"/>'


def _strength(probability: float) -> float:
    return 0.05 + 0.95 * probability**0.85


def _percent(probability: float) -> str:
    """Formats a probability for SVG. It writes <1% and >99% rather than round to 0% or 100%."""
    if 0 < probability < 0.005:
        return "&lt;1%"
    return "&gt;99%" if 0.995 <= probability < 1 - 1e-9 else f"{probability:.0%}"


def _top(lane: int) -> int:
    return lane * _LANE_HEIGHT


def _text(text: str) -> str:
    return html.escape(_NOT_XML.sub("\ufffd", text))
