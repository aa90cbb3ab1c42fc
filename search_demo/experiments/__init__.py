"""The experiments of the paper on the marginalized bag of words, rerun on public data beside the peers."""
