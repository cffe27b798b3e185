"""Everything that touches a file: configs, channel files, results, tables and plots."""
