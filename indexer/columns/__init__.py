"""The kept columns of a segment as arrays: what values mean, their dictionaries, and how a segment stores them."""
