"""`python -m hydrocore`, for where the command is not on the path."""

from hydrocore.cli import main

if __name__ == "__main__":
    main()
