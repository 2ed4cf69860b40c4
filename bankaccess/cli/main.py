"""The entry point: the list of commands, and how errors end."""

import io
import sys
from importlib.metadata import version

import typer

from bankaccess.base.errors import InputError
from bankaccess.base.memory import use_one_heap
from bankaccess.cli import console, serve
from bankaccess.topics import (
    access,
    brief,
    broadband,
    competition,
    datasets,
    estimation,
    gradients,
    history,
    siting,
    travel,
)

app = typer.Typer(
    help="See who in the United States can reach a bank. With no command, opens the dashboard.",
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for command in (
    serve.serve,
    datasets.fetch,
    datasets.build,
    datasets.pack,
    datasets.unpack,
    access.access,
    gradients.gradients,
    brief.brief,
    competition.competition,
    siting.site,
    history.history,
    estimation.estimate,
    estimation.simulate,
    travel.travel,
    broadband.broadband,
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
