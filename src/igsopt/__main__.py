"""`python -m igsopt` is the `igsopt` command."""

from igsopt.cli.app import main

if __name__ == "__main__":
    main()
