"""Studies built on the pricer: surfaces, drivers, approximations, the models compared and the papers' own results."""
