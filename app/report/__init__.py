"""The report: the pages' own blocks, as one HTML file or as a workbook."""
