"""The entry point: the list of commands, and how errors end."""

import io
import sys
from importlib.metadata import version

import typer

from bankaccess.base.errors import InputError
from bankaccess.base.memory import use_one_heap
from bankaccess.cli import console, serve
from bankaccess.topics.access import command as access_command
from bankaccess.topics.broadband import command as broadband_command
from bankaccess.topics.competition import command as competition_command
from bankaccess.topics.datasets.command import building, fetching
from bankaccess.topics.estimation import command as estimation_command
from bankaccess.topics.history import command as history_command
from bankaccess.topics.siting import command as siting_command
from bankaccess.topics.travel import command as travel_command

app = typer.Typer(
    help="See who in the United States can reach a bank. With no command, opens the dashboard.",
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for command in (
    serve.serve,
    fetching.fetch,
    building.build,
    building.pack,
    building.unpack,
    access_command.access,
    access_command.gradients,
    access_command.brief,
    competition_command.competition,
    siting_command.site,
    history_command.history,
    estimation_command.estimate,
    estimation_command.simulate,
    travel_command.travel,
    broadband_command.broadband,
):
    app.command()(command)


def main(arguments: list[str] | None = None) -> None:
    arguments = sys.argv[1:] if arguments is None else arguments
    if arguments == ["--version"]:
        print(f"bankaccess {version('bankaccess')}")
        return
    if not arguments or (arguments[0].startswith("-") and arguments[0] not in ("-h", "--help")):
        arguments = ["serve", *arguments]
    if isinstance(sys.stdout, io.TextIOWrapper) and "utf" not in sys.stdout.encoding.lower():
        sys.stdout.reconfigure(encoding="utf-8")  # Windows pipes cannot carry a minus sign
    use_one_heap()
    try:
        app(arguments, prog_name="bankaccess")
    except InputError as error:
        console.tell(f"Error: {error}")
        sys.exit(2)
