"""Every name at a glance."""
