"""Learning what a word's neighbours decide: lemmas, readings and long units."""
