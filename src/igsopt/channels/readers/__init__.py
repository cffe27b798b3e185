"""Readers for the files that users bring: channels and YAML configs."""
