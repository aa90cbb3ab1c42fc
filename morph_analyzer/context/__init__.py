"""What a word's neighbours on the best path decide: its lemma, reading and conjugation, and its long unit."""
