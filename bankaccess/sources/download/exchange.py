"""One request and its reply, which the caller can walk away from at any moment.

A thread blocked on a socket or a name lookup cannot be interrupted, so a spare one does the
blocking, and the caller waits on a queue.
"""

import queue
import threading
import time
import zlib
from collections.abc import Callable, Iterator
from contextlib import closing, suppress
from typing import Any

import httpx

from bankaccess.sources.download.failures import BadReplyError

TICK = 0.05
QUEUED_CHUNKS = 16
# Told the seconds just waited and the bytes they brought. Raises to end the exchange.
Watch = Callable[[float, int], None]


def gunzip_start(data: bytes, size: int) -> bytes:
    """Up to `size` bytes from the beginning of a gzip stream."""
    try:
        return zlib.decompressobj(wbits=31).decompress(data, size)
    except zlib.error as error:
        raise BadReplyError(f"the compressed reply is damaged ({error})") from error


class Exchange:
    def __init__(self, http: httpx.Client, request: httpx.Request, watch: Watch, raw: bool) -> None:
        """With `raw`, the body comes as it was sent, even if compressed."""
        self._watch, self._left = watch, threading.Event()
        self._arrivals: queue.Queue[Any] = queue.Queue(QUEUED_CHUNKS)
        self._worker = threading.Thread(target=self._run, args=(http, request, raw), daemon=True)

    def __enter__(self) -> "Exchange":
        self._watch(0, 0)
        self._worker.start()
        try:
            self.response: httpx.Response = self._next()
        except BaseException:
            self._left.set()
            raise
        return self

    def __exit__(self, *details: object) -> None:
        self._left.set()

    @property
    def encoding(self) -> str:
        named = str(self.response.headers.get("Content-Encoding", "")).lower()
        return {"identity": "", "x-gzip": "gzip"}.get(named, named)

    def chunks(self) -> Iterator[bytes]:
        return iter(self._next, None)

    def _next(self) -> Any:
        while True:
            began = time.monotonic()
            try:
                item = self._arrivals.get(timeout=TICK)
            except queue.Empty:
                self._watch(time.monotonic() - began, 0)
                continue
            if isinstance(item, Exception):
                raise item
            self._watch(time.monotonic() - began, len(item) if isinstance(item, bytes) else 0)
            return item

    def _hand_over(self, item: object) -> bool:
        while not self._left.is_set():
            with suppress(queue.Full):
                self._arrivals.put(item, timeout=TICK)
                return True
        return False

    def _run(self, http: httpx.Client, request: httpx.Request, raw: bool) -> None:
        try:
            with closing(http.send(request, stream=True)) as response:
                if self._hand_over(response):
                    for chunk in response.iter_raw() if raw else response.iter_bytes():
                        if not self._hand_over(chunk):
                            return
            self._hand_over(None)
        except Exception as error:
            self._hand_over(error)
