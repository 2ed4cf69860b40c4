"""One run of downloads: what was asked for, what is missing, and building from what is in."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from datetime import date
from pathlib import Path

from filelock import FileLock, Timeout

from bankaccess.base import paths
from bankaccess.base.errors import InputError
from bankaccess.base.states import STATE_OF_FIPS, parse_states
from bankaccess.dataset import store
from bankaccess.dataset.build import assembly
from bankaccess.dataset.fetch.arrivals import Arrival, Arrivals, Progress
from bankaccess.dataset.schema import Dataset, Missing
from bankaccess.sources.download import fdic
from bankaccess.sources.download.client import connect
from bankaccess.sources.download.plan import Editions, plan
from bankaccess.sources.publishers import post_offices
from bankaccess.sources.publishers.recognize import Findings, read_all

CHECK = "`bankaccess fetch --check` shows which publishers answer."


@dataclass(frozen=True)
class Request:
    vintage: int
    years: tuple[int, ...]
    states: tuple[str, ...]
    zip_points: bool

    @classmethod
    def of(
        cls,
        vintage: int = 2020,
        years: Iterable[int] = (),
        states: Iterable[str] = (),
        zip_points: bool = False,
    ) -> "Request":
        assembly.check_vintage(vintage)
        codes = sorted(STATE_OF_FIPS[fips].code for fips in parse_states(states))
        years = sorted(set(years))
        for year in years:
            if not fdic.FIRST_YEAR <= year <= date.today().year:
                raise InputError(
                    f"The Summary of Deposits runs from {fdic.FIRST_YEAR}; {year} is not in it."
                )
        return cls(int(vintage), tuple(map(int, years)), tuple(codes), bool(zip_points))

    @property
    def folder(self) -> Path:
        return paths.home() / "downloads" / str(self.vintage)

    @property
    def by_hand(self) -> Path:
        return self.folder / "by-hand"


@dataclass(frozen=True)
class Failure(Missing):
    @property
    def is_fatal(self) -> bool:
        return self.kind in ("centres", "sod")


def explain(failures: Iterable[Missing], by_hand: Path) -> str:
    lines = ["These could not be downloaded:"]
    lines += [f"  {f.label}: {f.reason}\n    {f.address}" for f in failures]
    lines.append(
        "Everything else is kept. Try again, or download them yourself into this folder, "
        f"under any name, and then try again:\n  {by_hand}"
    )
    return "\n".join([*lines, CHECK])


class FetchError(InputError):
    """Some sources could not be had. The rest are kept, and no dataset was changed."""

    def __init__(self, failures: list[Failure], by_hand: Path) -> None:
        self.failures, self.by_hand = failures, by_hand
        self.only_post_offices = {failure.kind for failure in failures} == {"post_offices"}
        self.only_optional = not any(failure.is_fatal for failure in failures)
        self.explanation = explain(failures, by_hand)
        lines = [self.explanation]
        if self.only_post_offices:
            lines.append("Or add --zip-points to use ZIP-code points as a labeled stand-in.")
        if self.only_optional:
            lines.append("Or add --partial to build without them.")
        super().__init__("\n".join(lines))


def failure_of(arrival: Arrival) -> Failure:
    return Failure(arrival.wanted.kind, arrival.wanted.label, arrival.address, arrival.reason)


def are_settled(arrivals: Iterable[Arrival]) -> bool:
    return all(arrival.is_settled for arrival in arrivals)


class UnusableError(InputError):
    """An optional source was read, but cannot be joined. It now counts as failed."""


@dataclass(frozen=True)
class Gathering:
    request: Request
    destination: Path
    arrivals: Arrivals
    progress: Progress

    def has_stand_in(self, arrival: Arrival) -> bool:
        is_offices = arrival.wanted.kind == "post_offices"
        return is_offices and self.request.zip_points and bool(arrival.reason)

    def lacking(self) -> list[Arrival]:
        """Those that failed or are yet to come, with nothing in their place."""
        return [a for a in self.arrivals.all if _is_lacking(a) and not self.has_stand_in(a)]

    def build(self) -> Dataset:
        """Save a dataset of what has arrived."""
        self.arrivals.read_replies_so_far()
        # The threads go on, so the tables and the list of what is missing come from one moment.
        now = [(a, Arrival(**vars(a))) for a in self.arrivals.all]
        findings = Findings()
        findings.add(self.arrivals.by_hand)
        notices, missing = list(self.arrivals.editions.notices), []
        for _, arrival in now:
            findings.add(arrival.findings or Findings())
            label, reason = arrival.wanted.label, arrival.reason
            if self.has_stand_in(arrival):
                findings.extracts.append(post_offices.zip_points())
            elif _is_lacking(arrival):
                missing.append(Missing(arrival.wanted.kind, label, arrival.address, reason))
            elif reason:
                notices.append(f"{label}: an earlier download is used, because {reason}.")
                continue
            if reason:
                findings.skipped.append(
                    f"{label} could not be downloaded from {arrival.address}: {reason}."
                )
        findings.skipped += notices
        steps = []

        def tell(step: str) -> None:
            steps.append(step)
            self.progress(step, "", self.arrivals.share_done)

        try:
            return assembly.assemble(
                findings,
                self.request.vintage,
                self.destination,
                parse_states(self.request.states),
                tell,
                missing=tuple(missing),
                notices=tuple(notices),
                request=asdict(self.request),
            )
        except InputError as error:
            used = [arrival for arrival, then in now if then.findings]
            suspects = [] if "Saving" in steps else _suspects(used, str(error))
            if not suspects:
                raise
            for arrival in suspects:
                self.arrivals.give_up(arrival, f"it could not be used ({str(error).rstrip('.')})")
            raise UnusableError(str(error)) from error


def _is_lacking(arrival: Arrival) -> bool:
    if arrival.findings and arrival.wanted.kind != "geocoded":  # which arrives in parts
        return False
    return bool(arrival.reason) or not arrival.is_settled


def _suspects(used: list[Arrival], message: str) -> list[Arrival]:
    """The optional sources that a failed build names or, if it names no file, the spare ones."""
    named = [a for a in used if a.findings and any(e.name in message for e in a.findings.extracts)]
    if named:
        return [arrival for arrival in named if not failure_of(arrival).is_fatal]
    return [arrival for arrival in used if arrival.wanted.is_spare]


@contextmanager
def gathering(request: Request, destination: Path, progress: Progress) -> Iterator[Gathering]:
    """Nothing downloads until it is started, or after the block ends."""
    store.check_destination(destination)
    folder = request.folder
    lock = FileLock(folder / ".lock", timeout=0)
    try:
        request.by_hand.mkdir(parents=True, exist_ok=True)
        lock.acquire()
    except Timeout as error:
        raise InputError(f"Another download into {folder} is running. Wait for it.") from error
    except OSError as error:
        raise InputError(f"Cannot write to {folder}: {error.strerror}.") from error
    try:
        by_hand, editions = read_all([request.by_hand], lambda message: None), Editions(folder)
        step = "Looking for the newest releases"
        progress(step, "", 0)
        with connect() as client:
            client.on_wait = lambda words: progress(step, words, 0)
            sources = plan(
                request.vintage,
                request.years,
                by_hand.extracts,
                lambda: editions.newest_branches(client),
            )
        arrivals = Arrivals(sources, by_hand, folder, editions, progress)
        try:
            yield Gathering(request, destination, arrivals, progress)
        finally:
            arrivals.stop()
    finally:
        lock.release()
