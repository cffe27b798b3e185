"""The baselines of the textbooks."""
