"""What surrounds every page: the top bar, the line of choices, the side panel and the data drawer."""
