"""The command line. Each command imports the slow packages that it needs, so that the others start quickly."""

import sys
from typing import Annotated

import typer

import daytimer
from daytimer.cli.commands import (
    compare as compare_command,
    design as design_command,
    exhibit as exhibit_command,
    listen as listen_command,
    operation as operation_commands,
    publish as publish_commands,
    runs as flow_commands,
    sql as sql_command,
    station as station_commands,
    wording as wording_command,
)
from daytimer.cli.ending import status_of

app = typer.Typer(
    name="daytimer",
    help="Who gains and who loses under each AM allocation alternative in FCC MB Docket 13-249.",
    no_args_is_help=True,
    pretty_exceptions_enable=False,
)
app.command("run")(flow_commands.run)
app.command("refresh")(flow_commands.refresh)
app.command("schedule")(flow_commands.schedule)
app.command("status")(operation_commands.status)
app.command("validation")(operation_commands.validation)
app.command("restore")(operation_commands.restore)
app.command("sweep")(flow_commands.sweep)
app.command("sql")(sql_command.sql)
app.command("compare")(compare_command.compare)
app.command("station")(station_commands.station)
app.command("try", cls=station_commands.TryCommand)(station_commands.try_a_change)
app.command("listen", context_settings=listen_command.SETTINGS)(listen_command.listen)
app.command("design")(design_command.design)
app.command("costs")(design_command.costs)
app.command("exhibit")(exhibit_command.exhibit)
app.command("wording")(wording_command.wording)
app.command("site")(publish_commands.site)
app.command("export")(publish_commands.export)


def _show_version(is_asked: bool) -> None:
    if is_asked:
        print(f"daytimer {daytimer.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version and exit."),
    ] = False,
) -> None:
    """Declare the options that come before any command."""


def main() -> None:
    """Run the command line inside another program, without changing its signal handlers or forcing it to end."""
    sys.exit(status_of(lambda: app(prog_name="daytimer")))
