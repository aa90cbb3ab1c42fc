"""One module a command: NAME.py defines the Typer function NAME. A module whose name starts with _ is shared code."""
