"""`python -m daytimer` is the `daytimer` command."""

from daytimer.cli.app import main

main()
