"""Searching an index: queries, and filters, orders and counts on the kept columns."""
