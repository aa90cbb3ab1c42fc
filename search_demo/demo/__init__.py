"""The parts of `demo`. Every figure that they show is computed as they run, on built-in text."""

from search_demo import terminal


def heading(title: str, explanation: str) -> None:
    terminal.result()
    terminal.show(terminal.styled(title, "bold cyan"))
    terminal.paragraph(explanation)
    terminal.result()
