"""The Approximations page."""
