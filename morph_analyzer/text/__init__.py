"""Folding with an offset map, and cutting long text into chunks."""
