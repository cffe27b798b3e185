"""The statements of the paper, held against our tables."""
