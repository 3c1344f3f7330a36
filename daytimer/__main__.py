"""The `daytimer` command, which is also `python -m daytimer`."""

from importlib import import_module

from daytimer.cli.ending import run_as_program


def main() -> None:
    # The commands take a moment to load, in which Ctrl-C must already be handled.
    run_as_program(lambda: import_module("daytimer.cli.app").app(prog_name="daytimer"))


if __name__ == "__main__":
    main()
