"""Kept only for its old import path; the command line is in `daytimer.cli`."""

from daytimer.cli.app import app, main

__all__ = ["app", "main"]
