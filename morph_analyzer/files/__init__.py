"""The one reader of users' files: in any usual Japanese encoding, as text, lines, records or a table."""

from morph_analyzer.files.json_lines import read_json_lines
from morph_analyzer.files.rows import read_rows
from morph_analyzer.files.tables import read_table
from morph_analyzer.files.text import decode, read_lines, read_text

__all__ = ["decode", "read_json_lines", "read_lines", "read_rows", "read_table", "read_text"]
