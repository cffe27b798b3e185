"""Proper signals for single-antenna receivers, by prices on interference and power."""
