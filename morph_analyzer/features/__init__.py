"""The features of the paper's tables 1 and 2, and their weights. Generators, reranker and trainers share them."""
