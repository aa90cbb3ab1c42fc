"""What a model learns from besides its corpus and dictionary: a list of nouns, loanwords, and other standards."""
