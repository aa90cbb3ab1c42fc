"""Turns results into tables, spreadsheets and pictures, for the commands, the demo and the web page."""

import math


def theta_label(theta: float) -> str:
    return "∞" if theta == math.inf else f"{theta:g}"


def weight_label(weight: float) -> str:
    """Formats a weight with two decimals, or with more where it would otherwise show as 0.00."""
    return f"{weight:.2f}" if weight >= 0.01 or weight == 0 else f"{weight:.1g}" if weight >= 1e-4 else "<0.0001"
