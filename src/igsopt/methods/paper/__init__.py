"""Algorithms 1 and 2 of the paper, and the two baselines of its Fig. 3."""
