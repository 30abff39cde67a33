"""Slow solvers and a pricer that share no grid and no code with `analytics`. The tests' expected values come from here.

`python -m benchmarks.reference` works out the values in the tests' tables again.
"""
