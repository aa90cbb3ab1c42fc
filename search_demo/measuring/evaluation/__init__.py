"""The keyword and ranking measures, and the search systems that they compare. docs/evaluation.md defines them."""
