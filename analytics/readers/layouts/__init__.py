"""From cells to roles: where the tables are, and what each column means."""
