"""From a network to a table of several methods. The command line calls these too."""
