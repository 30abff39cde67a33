"""Style sheets, scripts and example data: a package so that wheels carry them."""
