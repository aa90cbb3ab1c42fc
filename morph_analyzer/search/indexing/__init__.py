"""From a text's lattice to its postings."""
