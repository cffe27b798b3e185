"""Short NumPy scripts, as a researcher would write them. They share no code with igsopt.

Noise and budgets are 1, channels are rows, and every value is that of feasible beams, in bits.
"""
