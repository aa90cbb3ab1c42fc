"""The tree of a query, the documents that each of its nodes matches, and their scores."""
