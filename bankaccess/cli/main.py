"""The entry point. It imports only the command that is run."""

import atexit
import gc
import io
import os
import sys

import typer

from bankaccess.base.errors import InputError
from bankaccess.base.late import importing
from bankaccess.topics import TOPICS


def _listed_only() -> None:
    """Stands in the list for a command that was not asked for."""


def _app(asked: str) -> typer.Typer:
    app = typer.Typer(
        help="See who in the United States can reach a bank. With no command, opens the dashboard.",
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    if asked == "serve":
        from bankaccess.cli.serve import serve

        app.command()(serve)
    else:
        app.command("serve", short_help="Open the dashboard.")(_listed_only)
    for topic in TOPICS:
        for name, summary in topic.commands:
            run = getattr(topic.part("command"), name) if name == asked else _listed_only
            app.command(name, short_help=summary)(run)
    return app


def _app_for_process(asked: str) -> typer.Typer:
    with importing():
        app = _app(asked)
    atexit.register(gc.freeze)  # spares the collector its last search
    if "bankaccess.cli.options" in sys.modules and not {"-h", "--help"} & set(sys.argv):
        from bankaccess.base import kernels

        kernels.prepare()
    return app


def main(arguments: list[str] | None = None) -> None:
    is_process = arguments is None
    arguments = sys.argv[1:] if arguments is None else arguments
    if arguments == ["--version"]:
        from importlib.metadata import version

        print(f"bankaccess {version('bankaccess')}")
        return
    if not arguments or (arguments[0].startswith("-") and arguments[0] not in ("-h", "--help")):
        arguments = ["serve", *arguments]
    if isinstance(sys.stdout, io.TextIOWrapper) and "utf" not in sys.stdout.encoding.lower():
        sys.stdout.reconfigure(encoding="utf-8")  # Windows pipes cannot carry a minus sign
    # Arrow's own allocator keeps about 80 MB more.
    os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")
    app = _app_for_process(arguments[0]) if is_process else _app(arguments[0])
    try:
        app(arguments, prog_name="bankaccess")
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)
