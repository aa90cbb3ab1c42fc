"""What the index stores for a term, and the lists of occurrences that are read back from it."""
