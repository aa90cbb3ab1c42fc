"""CommonMark with tables, changed wherever the standard would lose text or leave marks in Japanese."""

from collections.abc import Callable
from unicodedata import east_asian_width

from markdown_it import MarkdownIt
from markdown_it.rules_block import StateBlock, paragraph
from markdown_it.rules_block.table import escapedSplit, getLine, table
from markdown_it.rules_inline import StateInline, emphasis, strikethrough
from markdown_it.token import Token

# A level of a list counts as two.
_MAX_NESTING = 64

InlineRule = Callable[[StateInline, bool], bool]


def new_parser() -> MarkdownIt:
    parser = MarkdownIt("commonmark", {"maxNesting": _MAX_NESTING}).enable(["table", "strikethrough"])
    # Japanese has no spaces, so a footnote or a line such as `[注意]: 明日は休み` would pass for the target of a link.
    parser.disable("reference")
    parser.block.ruler.at("table", _table_with_every_cell, {"alt": ["paragraph", "reference"]})
    parser.block.ruler.before("table", "too_deep", _paragraph_if_too_deep)
    parser.inline.ruler.at("emphasis", _without_need_of_spaces(emphasis.tokenize))
    parser.inline.ruler.at("strikethrough", _without_need_of_spaces(strikethrough.tokenize))
    return parser


def _paragraph_if_too_deep(state: StateBlock, start: int, end: int, silent: bool) -> bool:
    """At its limit of nesting, the parser would skip the rest of the file."""
    return state.level + 2 >= _MAX_NESTING and paragraph(state, start, end, silent)


def _table_with_every_cell(state: StateBlock, start: int, end: int, silent: bool) -> bool:
    """The standard drops the cells for which the header has no column."""
    first = len(state.tokens)
    if not table(state, start, end, silent):
        return False
    tokens, cells, count = list[Token](), list[str](), 0
    for token in state.tokens[first:]:
        if token.type == "tr_open" and token.map:
            cells, count = escapedSplit(getLine(state, token.map[0]).strip().removeprefix("|")), 0
        elif token.type == "tr_close":
            for cell in filter(None, map(str.strip, cells[count:])):
                content = Token("inline", "", 0, content=cell, children=[])
                tokens += Token("td_open", "td", 1), content, Token("td_close", "td", -1)
        count += token.type == "inline"
        tokens.append(token)
    state.tokens[first:] = tokens
    return True


def _without_need_of_spaces(rule: InlineRule) -> InlineRule:
    """The standard wants a space outside the stars of 必ず**「同意書」**を, because punctuation is inside them."""

    def tokenize(state: StateInline, silent: bool) -> bool:
        start, known = state.pos, len(state.delimiters)
        if not rule(state, silent):
            return False
        before, after = state.src[start - 1 : start] or " ", state.src[state.pos : state.pos + 1] or " "
        if state.src[start] != "_" and any(east_asian_width(side) in "WFH" for side in (before, after)):
            for delimiter in state.delimiters[known:]:
                delimiter.open |= not after.isspace()
                delimiter.close |= not before.isspace()
        return True

    return tokenize
