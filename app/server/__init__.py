"""What stands behind the dashboard and in front of it: the store, long jobs, settings and access."""
