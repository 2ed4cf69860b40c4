"""Starting the dashboard."""

import os
import socket
from typing import Annotated

from typer import Option

from bankaccess.base import hosting, paths
from bankaccess.base.errors import InputError
from bankaccess.cli.options import Data
from bankaccess.dataset import store
from bankaccess.dataset.locate import locate
from bankaccess.topics import access


def _check_port(host: str, port: int) -> None:
    try:
        socket.create_server(
            (host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET
        ).close()
    except OSError as error:
        raise InputError(
            f"Cannot listen on {host}:{port} ({error.strerror}). Try another --port."
        ) from error


def serve(
    data: Data = None,
    port: Annotated[
        int | None, Option(min=1, max=65535, help="Default: the first free one from 8501.")
    ] = None,
    host: Annotated[str, Option(help="The address to listen on.")] = "127.0.0.1",
    public: Annotated[
        bool, Option("--public", help="For hosting: no downloads or uploads, and capped settings.")
    ] = False,
    no_browser: Annotated[bool, Option("--no-browser", help="Do not open a browser.")] = False,
) -> None:
    """Open the dashboard. This is the default command."""
    if folder := locate(data):
        # A wrong folder or a damaged pack is reported here, not in the browser.
        (store.load if folder.is_file() else store.stored_id)(folder)
    if data:
        os.environ[paths.DATA_VARIABLE] = str(folder.resolve() if folder else paths.SAMPLE)
    flags = [f"--server.address={host}", "--server.fileWatcherType=none"]
    if port:
        _check_port(host, port)
        flags.append(f"--server.port={port}")
    if public:
        os.environ[hosting.PUBLIC_VARIABLE] = "1"
        flags += ["--client.showErrorDetails=none", "--server.maxUploadSize=1"]
    if no_browser or public:
        flags.append("--server.headless=true")
    from bankaccess.dashboard import server  # only this command needs Streamlit

    server.run(flags, lambda opening: access.access_dots(opening, "place"))
