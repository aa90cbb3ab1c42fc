"""Terms, the lists of their occurrences, and the `Source` from which a query reads them."""
