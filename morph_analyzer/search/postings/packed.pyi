from morph_analyzer.search.postings.terms import Posting

class PackedPostings:
    count: int
    length: int
    def rows(self) -> list[Posting]: ...
