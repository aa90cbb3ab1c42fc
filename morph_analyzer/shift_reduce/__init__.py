"""Analysis by a beam search over character shifts and word reductions. See docs/shift-reduce.md."""
