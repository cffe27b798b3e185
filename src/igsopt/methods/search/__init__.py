"""Searches that go beyond the paper."""
