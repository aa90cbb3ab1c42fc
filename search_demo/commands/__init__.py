"""The commands: NAME.py defines the Typer function NAME. Modules that start with _ hold shared options."""

# What `--help` lists. Importing the commands to read their docstrings would load NumPy, Whoosh and the rest.
SUMMARIES = {
    "align": "Give each sentence of a summary the source sentences that are most like it.",
    "analyze": "Show the words of a text: the best path, or every likely word with its probability.",
    "bench": "Measure speed and size beside MeCab, Sudachi and other peers.",
    "check": "Look for damage in an index, by the checksum of every file.",
    "classify": "Train, cross-validate and apply a text classifier.",
    "corpora": "List the known corpora with their licences, and download or check them.",
    "delete": "Delete documents from an index.",
    "demo": "See on a built-in sample what the lattice finds that the best path misses. Needs no download.",
    "discover": "List the likely new words of a collection, as a user dictionary to edit.",
    "evaluate": "Measure search quality on your own data, beside MeCab, Sudachi and n-grams.",
    "index": "Index files and folders, or bring their index up to date.",
    "info": "Show what an index holds and how it was built.",
    "optimize": "Merge an index's segments, and free the space of deleted documents.",
    "rebuild": "Analyse an index's stored text again, with new settings or a newer model.",
    "reproduce": "Rerun a published experiment.",
    "score": "Measure a model on a segmented corpus: F1, lattice coverage, calibration, lemmas and long units.",
    "search": "Search an index.",
    "serve": "Serve a search page, a lattice explorer and a JSON API.",
    "train": "Train a model from a segmented corpus and, if you have one, a MeCab dictionary.",
}
