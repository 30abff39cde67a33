"""What each paper adds to its model: expansions, figures, tables and formulas of its own."""
