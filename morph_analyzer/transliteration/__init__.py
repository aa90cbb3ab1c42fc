"""Back-transliteration: English, seen through a transliteration model, helps to cut borrowed compounds."""
