"""Kept only for `python -m flows`; the command line is in `daytimer.cli`."""

from daytimer.__main__ import main

main()
