"""The queries, and how their matches are scored and handed to Whoosh."""
