"""XLSX, XLSB, XLS and ODS, each read as a stream of its filled cells and their number formats.

The usual libraries either leave out the formats, so that 32.5% is 0.325, or build the whole rectangle up to the last
cell, so that one stray cell costs gigabytes. The tests compare these readers with one of them.
"""
