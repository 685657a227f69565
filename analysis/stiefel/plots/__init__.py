"""One function for each plot. Each takes the loaded draws and returns a matplotlib Figure."""
