"""Strategies for text, from plain Japanese to anything that a str can hold."""

from hypothesis import strategies as st

_PIECES = (
    *("東京", "都", "京都", "庁", "の", "に", "は", "行っ", "た", "。", "、", "外国", "人参", "政権", "すもも", "も"),
    *("パン", "ル", "アイス", "ー", "ｶﾞ", "か\u3099", "Ｔｏ", "kyo", "12", "３", "㍿", "㌔", "…", "葛\U000e0100"),
    *(
        " ",
        "\u3000",
        "\n",
        "\r\n",
        "\0",
        "\ud800",
        "\u200b",
        "\u0301",
        "゛",
        "😀",
        "👨‍👩‍👧",
        "🇯🇵",
        "❤️",
        "한글",
        "ﷺ",
        "İ",
    ),
)


def japanese(max_pieces):
    """Without white space, and folded already."""
    return st.lists(st.sampled_from(_PIECES[:20]), min_size=1, max_size=max_pieces).map("".join)


awkward = st.lists(st.sampled_from(_PIECES) | st.characters(), max_size=25).map("".join)
