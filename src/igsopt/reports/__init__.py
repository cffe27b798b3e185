"""From per-draw results to tables, figures and claims."""
