"""The kinds of experiment, one a module."""
