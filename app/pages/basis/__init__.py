"""The Basis page."""
