"""Figures as plain dicts: Plotly's own classes are too slow for a drag, so the tests validate these instead."""
