"""From what the user names to documents: finding files, and reading each format."""
