"""Optimization routines that know nothing of wireless."""
