"""From per-draw results to the rows of each table."""
