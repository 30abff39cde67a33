"""Results in, figures and Dash components out. Internal to the dashboard."""
