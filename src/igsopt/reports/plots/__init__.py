"""From a table to its figure."""
