"""`python -m sizing`."""

from sizing.cli import main

if __name__ == "__main__":
    main(prog_name="cyclone-sizing")
