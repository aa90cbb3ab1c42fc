"""Analysis by a beam search over shifts and reductions, after Okanohara and others (2008). See docs/shift-reduce.md."""
