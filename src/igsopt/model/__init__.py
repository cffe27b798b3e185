"""Networks, rates and designs. NumPy only."""
