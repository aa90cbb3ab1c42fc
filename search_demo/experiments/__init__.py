"""The experiments of Kudo's paper on the marginalized bag of words, rerun on public data beside the peers."""
