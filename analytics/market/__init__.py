"""Tenors, dates, quotes, curves and the CDS pricer."""
