"""Segments loanword compounds by spelling their parts back into English, after Hagiwara and Sekine (2013)."""
