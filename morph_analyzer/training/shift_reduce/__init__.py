"""Trains the weights and the bigram filter of the shift-reduce method."""
