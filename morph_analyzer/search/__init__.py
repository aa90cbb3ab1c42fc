"""What a query finds and how it ranks, for any store of postings. Nothing here imports Whoosh.

The folders, lowest first: postings, indexing, language, spelling, ranking, snippets.
"""
