"""The stored data of back-transliteration. `morph_analyzer.transliteration` has the algorithms that read it."""
