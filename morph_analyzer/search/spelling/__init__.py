"""From a query's text to the graph of all its spellings."""
