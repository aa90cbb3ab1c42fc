"""Reading postings from the segments of a Whoosh index."""
