"""The experiments of the papers, rerun on public data."""
