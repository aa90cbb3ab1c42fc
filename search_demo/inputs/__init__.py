"""Reads what a user hands to the commands: corpora, dictionaries, labelled texts and documents."""
