"""The `daytimer` command, which is also `python -m daytimer`."""

from daytimer.cli.ending import run_as_program


def _run_command() -> None:
    # The commands take a moment to load, and Ctrl-C must already be handled by then.
    from daytimer.cli.app import app

    app(prog_name="daytimer")


def main() -> None:
    run_as_program(_run_command)


if __name__ == "__main__":
    main()
