"""Long work, and the store that keeps its results and the users' files."""
