"""Kept only for `python -m flows`; the command line is in `daytimer.cli`."""

from daytimer.cli.app import main

main()
