"""Configs, experiment kinds, and what the Snakefile needs."""
