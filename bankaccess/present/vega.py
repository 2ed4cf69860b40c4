"""Drawing Vega-Lite specifications.

The renderer takes about a second to start, and holds the GIL meanwhile. A command that draws once
can have it start in a second process, while this one does the arithmetic.
"""

import json
import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import cache
from typing import Any

from bankaccess.present import fonts

_standing_by: ContextVar["subprocess.Popen[bytes] | None"] = ContextVar("renderer", default=None)


@cache
def _renderer() -> Any:
    import vl_convert

    vl_convert.register_font_directory(str(fonts.FOLDER))
    return vl_convert


def png(spec: dict[str, Any], scale: float) -> bytes:
    return bytes(_renderer().vegalite_to_png(spec, scale=scale, allowed_base_urls=[]))


def svg(spec: dict[str, Any]) -> bytes:
    if (process := _standing_by.get()) and process.poll() is None:
        drawn, _ = process.communicate(json.dumps(spec).encode())
        if process.returncode == 0:  # if not, drawing it here either works or says why
            return drawn
    return bytes(_renderer().vegalite_to_svg(spec, allowed_base_urls=[]).encode())


@contextmanager
def started_early() -> Iterator[None]:
    """The first SVG asked for within is drawn by a process that starts now."""
    try:
        process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],  # -P: never a package in the working folder
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
        )
    except OSError:
        yield
        return
    token = _standing_by.set(process)
    with process:
        try:
            yield
        finally:
            _standing_by.reset(token)
            with suppress(OSError):
                process.kill()


if __name__ == "__main__":
    svg({"mark": "text", "data": {"values": [{}]}, "encoding": {"text": {"value": "Start"}}})
    sys.stdout.buffer.write(svg(json.load(sys.stdin)))
    sys.stdout.flush()
    os._exit(0)  # the caller is waiting, and there is nothing to tidy
