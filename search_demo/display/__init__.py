"""Turns results into tables, spreadsheets and pictures, for the commands, the demo and the web page."""

import math


def theta_label(theta: float) -> str:
    return "∞" if theta == math.inf else f"{theta:g}"
