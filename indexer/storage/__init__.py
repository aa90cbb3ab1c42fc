"""The index folder: durable commits, one writer at a time, and checksums."""
