"""Teaches a finished model a user's corrections, without its corpus. See docs/correcting.md."""
