"""Proper signals without a search: the convex problems, and pricing on large arrays."""
