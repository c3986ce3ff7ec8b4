"""Run the command line as ``python -m qlib``."""

from qlib.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
