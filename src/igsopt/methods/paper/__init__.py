"""Algorithm 2 of the paper, a module for each step."""
