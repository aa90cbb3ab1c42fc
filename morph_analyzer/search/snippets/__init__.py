"""From the occurrences that a query finds to matches in a text, and from those to marked passages."""
