"""Downloading many sources at once.

Threads only wait on the network. Files are read on the caller's thread, one at a time, so that
memory does not add up, and a thread that hangs can be left behind.
"""

import contextlib
import logging
import queue
import threading
from collections import deque
from collections.abc import Callable, Iterable
from concurrent.futures import Future
from dataclasses import dataclass
from pathlib import Path

from bankaccess.base.errors import InputError
from bankaccess.sources.download import geocoder
from bankaccess.sources.download.addresses import file_name
from bankaccess.sources.download.client import Client, connect
from bankaccess.sources.download.failures import BadReplyError, NotPublishedError
from bankaccess.sources.download.plan import Editions, Wanted
from bankaccess.sources.publishers import acs, ncua
from bankaccess.sources.publishers.recognize import Findings, list_files, read_all

# The step, words about how it is going, and the share of all the work that is done.
Progress = Callable[[str, str, float], None]

TICK = 0.05
_REPLIES = "geocoded"


@dataclass(eq=False)
class Arrival:
    """How one source is getting on. It can have `findings` before it `is_settled`: an edition
    downloaded earlier stands in while a newer one is looked for."""

    wanted: Wanted
    address: str
    findings: Findings | None = None
    reason: str = ""
    is_settled: bool = False
    words: str = ""
    done: float = 0

    def report(self, words: str, done: float | None = None) -> None:
        self.words, self.done = words, self.done if done is None else done


def _read(path: Path, kind: str) -> Findings:
    """The file's content. One that is not what was asked for is deleted, never reused."""
    try:
        findings = read_all([path], lambda message: None)
        if kind not in {extract.kind for extract in findings.extracts}:
            raise InputError(" ".join(findings.skipped) or f"{path.name} holds another table.")
    except InputError as error:
        path.unlink(missing_ok=True)
        raise BadReplyError(f"the reply was not the table asked for ({error})") from error
    return findings


class Arrivals:
    """A host gets one connection for the sources that a build waits for, and one for spares."""

    def __init__(
        self,
        sources: Iterable[Wanted],
        by_hand: Findings,
        folder: Path,
        editions: Editions,
        progress: Progress,
    ) -> None:
        self.all = [Arrival(wanted, wanted.editions[0]) for wanted in sources]
        self.by_hand, self.editions = by_hand, editions
        self._folder, self._progress = folder, progress
        self._stop = threading.Event()
        self._to_read: queue.SimpleQueue[tuple[Path, str, Future[Findings]]] = queue.SimpleQueue()
        self._threads: list[threading.Thread] = []
        self._untold = deque(self.all)
        self._given_up: set[Arrival] = set()

    def start(self, arrivals: Iterable[Arrival]) -> None:
        lines: dict[tuple[str, bool], deque[Arrival]] = {}
        for arrival in arrivals:
            line = lines.setdefault((arrival.wanted.host, arrival.wanted.is_spare), deque())
            line.append(arrival)
        for (host, is_spare), line in lines.items():
            # Whoever is done helps with the spares, so that one that hangs holds up no other.
            then = deque() if is_spare else lines.get((host, True), deque())
            thread = threading.Thread(target=self._work, args=(host, line, then), daemon=True)
            self._threads.append(thread)
            thread.start()

    def wait(self, until: Callable[[], bool]) -> None:
        """Read files as they come, and tell the progress."""
        while not until():
            self._tell()
            try:
                path, kind, answer = self._to_read.get(timeout=TICK)
            except queue.Empty:
                continue
            try:
                answer.set_result(_read(path, kind))
            except Exception as error:  # the thread that asked decides what it means
                answer.set_exception(error)
        self._tell()

    def stop(self) -> None:
        self._stop.set()
        for thread in self._threads:
            thread.join(2 * TICK)

    def give_up(self, arrival: Arrival, reason: str) -> None:
        arrival.findings, arrival.reason, arrival.is_settled = None, reason, True
        self._given_up.add(arrival)

    def read_replies_so_far(self) -> None:
        """The geocoder's work is of use before it is finished."""
        for arrival in self.all:
            is_due = arrival.wanted.kind == _REPLIES and arrival not in self._given_up
            if is_due and (self._folder / _REPLIES).is_dir():
                found = Findings()
                for path in list_files([self._folder / _REPLIES]):
                    with contextlib.suppress(BadReplyError):
                        found.add(_read(path, _REPLIES))
                arrival.findings = found if found.extracts else None

    @property
    def share_done(self) -> float:
        return sum(1 if a.is_settled else a.done for a in self.all) / (len(self.all) + 1)

    def _tell(self) -> None:
        """One source at a time, in the plan's order, so that a log has a line for each."""
        while self._untold:
            arrival = self._untold[0]
            is_settled = arrival.is_settled
            self._progress(arrival.wanted.label, arrival.reason or arrival.words, self.share_done)
            if not is_settled:
                break
            self._untold.popleft()

    def _work(self, host: str, *lines: deque[Arrival]) -> None:
        with connect(stop=self._stop, patient=not host.endswith("fcc.gov")) as client:
            for line in lines:
                while not self._stop.is_set():
                    try:
                        arrival = line.popleft()
                    except IndexError:
                        break
                    self._settle(client, arrival)

    def _settle(self, client: Client, arrival: Arrival) -> None:
        client.report = client.on_wait = arrival.report
        reason = ""
        try:
            if arrival.wanted.kind == _REPLIES:
                self._geocode(client)
            else:
                self._obtain(client, arrival)
        except InputError as error:
            if not (arrival.wanted.may_be_absent and isinstance(error, NotPublishedError)):
                reason = str(error).rstrip(".")
        except OSError as error:
            reason = f"cannot write to {self._folder}: {error.strerror}"
        except Exception as error:  # nobody would see it on this thread
            if not self._stop.is_set():
                logging.getLogger(__name__).exception("%s failed", arrival.wanted.label)
            reason = f"it failed unexpectedly: {error!r}"
        if not self._stop.is_set() and arrival not in self._given_up:
            arrival.reason, arrival.is_settled = reason, True

    def _obtain(self, client: Client, arrival: Arrival) -> None:
        wanted = arrival.wanted
        held = wanted.held(self._folder) if wanted.kind not in acs.TABLES else None
        if held:
            self._take_copy(arrival, self._folder / file_name(held))
        arrival.address = address = self.editions.choose(client, wanted)
        path = self._folder / (wanted.saved_as or file_name(address))
        if (address == held and arrival.findings) or self._take_copy(arrival, path):
            return

        def attempt() -> Findings:
            client.transfer(address, path)
            return self._have_read(path, wanted.kind)

        if wanted.download:
            wanted.download(client, path)
            arrival.findings = self._have_read(path, wanted.kind)
        else:
            arrival.findings = client.retrying(address, attempt)

    def _take_copy(self, arrival: Arrival, path: Path) -> bool:
        if path.exists():
            arrival.report("checking the copy already downloaded")
            with contextlib.suppress(BadReplyError):
                arrival.findings = self._have_read(path, arrival.wanted.kind)
                return True
        return False

    def _have_read(self, path: Path, kind: str) -> Findings:
        answer: Future[Findings] = Future()
        self._to_read.put((path, kind, answer))
        self._pause(answer.done)
        return answer.result()

    def _geocode(self, client: Client) -> None:
        archives = [a for a in self.all if a.wanted.kind == "credit_unions"]
        self._pause(lambda: all(archive.is_settled for archive in archives))
        found = [self.by_hand, *(a.findings for a in archives if a.findings)]
        offices = ncua.addresses(extract for each in found for extract in each.extracts)
        if len(offices):
            geocoder.geocode(client, offices, self._folder / _REPLIES)

    def _pause(self, until: Callable[[], bool]) -> None:
        while not until():
            if self._stop.wait(TICK / 5):
                raise InputError("the download was stopped")
