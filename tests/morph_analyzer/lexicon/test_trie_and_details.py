from hypothesis import given
from hypothesis import strategies as st

from morph_analyzer.lexicon.detail_table import pack_details
from morph_analyzer.lexicon.details import Details, Homographs
from morph_analyzer.lexicon.trie import build_trie

words = st.text("あいア猫犬a0-𠮷", min_size=1, max_size=5)
details = st.builds(Details, words, st.text("アイー", max_size=3), words)


@given(st.dictionaries(words, st.integers(0, 2**30)), st.lists(words | st.text(min_size=1)))
def test_the_trie_is_a_dict(values, others):
    trie = build_trie(values)
    for key in [*values, *others]:
        assert trie.get(key) == values.get(key, -1)


@given(st.lists(st.tuples(words, st.lists(details, min_size=1, max_size=3)), max_size=8), st.integers(1, 40))
def test_details_come_back_as_they_were_packed(rows, repeats):
    entries = [(word, Homographs(tuple(found), bytes(range(len(found)))[1:])) for word, found in rows] * repeats
    table = pack_details(entries)
    assert table.covers(len(entries))
    assert [(word, table.look_up(number, word)) for number, (word, _) in enumerate(entries)] == entries
