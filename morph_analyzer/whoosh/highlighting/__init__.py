"""Where a query matches a text, and the passages that show it."""
