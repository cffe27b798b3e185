"""Improper Gaussian signaling."""
