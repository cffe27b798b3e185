"""Atomic writes, text decoding, YAML and number lists. Nothing of wireless."""
