"""Numbers only: quotes, curves, models and what follows from them."""
