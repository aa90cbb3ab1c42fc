"""The title and the visible text of HTML and Markdown."""

import re
from collections import Counter

from selectolax.lexbor import LexborHTMLParser, LexborNode

from indexer.document import Value
from indexer.sources.records import Record, is_prose
from indexer.sources.wrapping import SOFT_BREAK, unwrap
from morph_analyzer.errors import InputError

# Parsing is quadratic in the depth. Old pages that never close a tag can reach a few thousand.
MAX_OPEN_TAGS = 5000
_TAG = re.compile(r"<(/?)([a-zA-Z][a-zA-Z0-9-]*)")
_CLOSE_BY_THEMSELVES = re.compile(
    "a|area|base|[bh]r|col|d[dt]|embed|img|input|li|link|meta|option|p|r[bpt]|source|t[dhr]|wbr"
)
_UNSEEN = {"head", "title", "script", "style", "template", "noscript", "iframe", "noframes", "svg", "rt", "rp", "rtc"}
# XHTML's <script src="a.js"/>, which to an HTML parser never ends and hides the rest of the page.
_EMPTY_UNSEEN = re.compile(rf"<(?:{'|'.join(_UNSEEN)}|textarea)(?:\s[^<>]*)?/>", re.IGNORECASE)
# A parser opens every unclosed formatting element again in each later paragraph, at a quadratic cost. They do not
# change the text, so each becomes an empty <wbr>. The noncharacter lets us undo that where it was text, as in a title.
_FORMATTING_TAG = re.compile(r"</?(?=(?:[abisu]|big|code|em|font|nobr|small|strike|strong|tt)[\s/>])", re.IGNORECASE)
_DISARMED = "wbr \ufdd0"
_BLOCK = re.compile(
    "address|article|aside|blockquote|[bh]r|button|caption|center|d[dlt]|details|div|fieldset|figcaption|figure|footer"
    "|form|h[1-6]|header|legend|li|main|nav|[ou]l|option|p|pre|section|summary|table|textarea|t[dhr]"
)
_WHITE_SPACE = re.compile("[ \t\n\r\f]+")
_VERBATIM_TAG = re.compile(r"^ {0,3}<(script|style|textarea|pre)\b", re.MULTILINE)
_FRONT_MATTER = re.compile(r"---[ \t]*\n(\w[\w-]*:.*?\n)(?:---|\.\.\.)[ \t]*(?:\n|$)", re.DOTALL)
_FRONT_ENTRY = re.compile(r"^(\w[^:\n]*):(.*(?:\n(?!\w[^:\n]*:).*)*)", re.MULTILINE)


def from_html(html: str, source: str) -> Record:
    html = _FORMATTING_TAG.sub(rf"\g<0>{_DISARMED}", html)
    _refuse_deep_nesting(html, source)
    page = LexborHTMLParser(_EMPTY_UNSEEN.sub("", html))
    titles = (_visible_text(node) for selector in ("head > title", "h1") if (node := page.css_first(selector)))
    return Record(next(filter(None, titles), "").replace("\n", " "), _visible_text(page.root) if page.root else "")


def from_markdown(markdown: str, source: str) -> Record:
    from indexer.sources.markdown_dialect import new_parser

    front = _FRONT_MATTER.match(markdown)
    parser = new_parser()
    if any(f"</{name}" not in markdown for name in _VERBATIM_TAG.findall(markdown)):
        parser.disable("html_block")  # Or that block would take in the rest of the file.
    record = from_html(_escape_unclosed_tags(parser.render(markdown[front.end() if front else 0 :])), source)
    for name, written in _FRONT_ENTRY.findall(front[1] if front else ""):
        value = _front_value(written.strip())
        text = "\n".join(map(str, value)) if isinstance(value, list) else str(value)
        if name.lower() == "title":
            record.title = text or record.title
        elif is_prose(value):
            record.text = f"{record.text}\n{text}".strip()
        elif value:
            record.columns[name.strip()] = value
    return record


def _front_value(written: str) -> Value:
    """Parses a front-matter value. Only YAML's plain scalars and lists are understood; the rest is kept as written."""
    if written.startswith("- ") or (written.startswith("[") and written.endswith("]")):
        items = written[1:-1].split(",") if written[0] == "[" else re.split(r"(?m)^ *- ", written)
        return [item.strip().strip("\"'") for item in items if item.strip()]
    return _WHITE_SPACE.sub(" ", SOFT_BREAK.sub("", re.sub(r"^[|>][-+]?\n", "", written))).strip().strip("\"'")


def _escape_unclosed_tags(html: str) -> str:
    """Escapes tags that never close, as in List<String>. Parsed as HTML, they would vanish or hide what follows."""
    closed = {name.lower() for slash, name in _TAG.findall(html) if slash}

    def escape(tag: re.Match[str]) -> str:
        name = tag[2].lower()
        is_markup = name in closed or _CLOSE_BY_THEMSELVES.fullmatch(name) or _closes_at_once(html, tag.end())
        return tag[0] if is_markup else "&lt;" + tag[2]

    return _TAG.sub(escape, html)


def _refuse_deep_nesting(html: str, source: str) -> None:
    if html.count("<") <= MAX_OPEN_TAGS:
        return
    open_tags: Counter[str] = Counter()
    depth = 0
    for tag in _TAG.finditer(html):
        name = tag[2].lower()
        if not _CLOSE_BY_THEMSELVES.fullmatch(name) and not _closes_at_once(html, tag.end()):
            step = -min(open_tags[name], 1) if tag[1] else 1
            open_tags[name] += step
            depth += step
            if depth > MAX_OPEN_TAGS:
                raise InputError(f"{source} has over {MAX_OPEN_TAGS:,} tags open at once; close them")


def _closes_at_once(html: str, position: int) -> bool:
    """Whether the tag at this position is self-closing, like <path d="..."/>."""
    return html[html.find(">", position, position + 10_000) - 1] == "/"


def _visible_text(root: LexborNode) -> str:
    lines: list[str] = []
    pieces: list[str] = []
    # None stands for the end of a block.
    pending: list[LexborNode | None] = [None, *_children_backwards(root)]
    preformatted: list[bool] = [False]

    def end_line() -> None:
        text = "".join(pieces).replace(_DISARMED, "")
        lines.append((unwrap(text) if preformatted[-1] else _WHITE_SPACE.sub(" ", SOFT_BREAK.sub("", text))).strip())
        pieces.clear()

    while pending:
        node = pending.pop()
        if node is None:
            end_line()
            preformatted.pop()
        elif node.tag == "-text":
            pieces.append(node.text_content or "")
        elif node.tag not in _UNSEEN:
            if _BLOCK.fullmatch(node.tag or ""):
                end_line()
                pending.append(None)
                preformatted.append(preformatted[-1] or node.tag in ("pre", "textarea"))
            pending += _children_backwards(node)
    return "\n".join(filter(None, lines))


def _children_backwards(node: LexborNode) -> list[LexborNode]:
    return list(node.iter(include_text=True))[::-1]
