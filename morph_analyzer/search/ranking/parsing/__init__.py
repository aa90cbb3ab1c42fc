"""From what a person types to a query tree."""
