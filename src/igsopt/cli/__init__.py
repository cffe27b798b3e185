"""The `igsopt` command."""
