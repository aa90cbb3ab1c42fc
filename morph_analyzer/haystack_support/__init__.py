"""The private parts of `morph_analyzer.haystack`."""
