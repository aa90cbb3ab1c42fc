"""Workarounds for what Whoosh has no extension point for. Each module says why it is needed, and has a test."""
