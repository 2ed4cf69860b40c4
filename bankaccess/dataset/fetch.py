"""Download the official files, then build a dataset from them."""

import contextlib
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from filelock import FileLock, Timeout

from bankaccess import paths
from bankaccess.dataset import build, store
from bankaccess.dataset.build import PathLike
from bankaccess.dataset.schema import Dataset
from bankaccess.errors import InputError
from bankaccess.sources import post_offices
from bankaccess.sources.download import fdic
from bankaccess.sources.download.client import BadReplyError, Client, NotPublishedError, connect
from bankaccess.sources.download.plan import Wanted, plan
from bankaccess.sources.recognise import Findings, read_all
from bankaccess.states import parse_states

# The step, words about how it is going, and the share of all the work that is done.
Progress = Callable[[str, str, float], None]


@dataclass(frozen=True)
class Failure:
    kind: str
    label: str
    address: str
    reason: str

    @property
    def is_fatal(self) -> bool:
        return self.kind in ("centres", "sod")


class FetchError(InputError):
    """Some sources could not be had. The rest are kept, and no dataset was changed."""

    def __init__(self, failures: list[Failure], by_hand: Path) -> None:
        self.failures, self.by_hand = failures, by_hand
        self.only_post_offices = {failure.kind for failure in failures} == {"post_offices"}
        self.only_optional = not any(failure.is_fatal for failure in failures)
        lines = ["These could not be downloaded:"]
        lines += [f"  {f.label}: {f.reason}\n    {f.address}" for f in failures]
        lines.append(
            "Everything else is kept. Try again, or download them yourself into this folder, "
            f"under any name, and then try again:\n  {by_hand}"
        )
        self.explanation = "\n".join(lines)
        if self.only_post_offices:
            lines.append("Or add --zip-points to use ZIP-code points as a labelled stand-in.")
        if self.only_optional:
            lines.append("Or add --partial to build without them.")
        super().__init__("\n".join(lines))


def _read(path: Path, wanted: Wanted) -> Findings:
    """The file's content. One that is not what was asked for is deleted, never reused."""
    try:
        findings = read_all([path], lambda message: None)
        if wanted.kind not in {extract.kind for extract in findings.extracts}:
            raise InputError(" ".join(findings.skipped) or f"{path.name} holds another table.")
    except InputError as error:
        path.unlink()
        raise BadReplyError(f"the reply was not the table asked for ({error})") from error
    return findings


def _obtain(client: Client, wanted: Wanted, folder: Path) -> Findings:
    path = folder / wanted.file
    if path.exists():
        client.report("checking the copy already downloaded", 1)
        with contextlib.suppress(BadReplyError):
            return _read(path, wanted)
    if wanted.download:
        wanted.download(path)
        return _read(path, wanted)

    def attempt() -> Findings:
        client.transfer(wanted.address, path)
        return _read(path, wanted)

    return client.retrying(wanted.address, attempt)


def _gather(
    vintage: int, years: list[int], folder: Path, by_hand: Path, progress: Progress
) -> tuple[Findings, list[Failure]]:
    findings = read_all([by_hand], lambda message: None)
    failures: list[Failure] = []
    supplied = {
        (e.kind, e.year if e.kind in ("sod", "county_income") else None) for e in findings.extracts
    }
    with connect() as client:
        progress("Looking for the newest releases", "", 0)
        files = plan(client, vintage, years, folder, {kind for kind, _ in supplied})
        files = [wanted for wanted in files if (wanted.kind, wanted.year) not in supplied]
        for number, wanted in enumerate(files):
            if wanted.is_spare and any(failure.is_fatal for failure in failures):
                continue  # nothing can be built, so do not keep the user waiting

            def report(
                words: str, done: float = 0, at: int = number, step: str = wanted.label
            ) -> None:
                progress(step, words, (at + done) / (len(files) + 1))

            client.report = client.on_wait = report
            report("")
            try:
                findings.add(_obtain(client, wanted, folder))
            except InputError as error:
                if wanted.is_spare:
                    findings.skipped.append(
                        f"{wanted.label} could not be downloaded: {error}. Only the Broadband page "
                        f"uses it. Put {wanted.address} in the by-hand folder of downloads, and "
                        "fetch again."
                    )
                elif not (wanted.may_be_absent and isinstance(error, NotPublishedError)):
                    failures.append(Failure(wanted.kind, wanted.label, wanted.address, str(error)))
    return findings, failures


def fetch_dataset(
    vintage: int = 2020,
    out: PathLike | None = None,
    *,
    years: Iterable[int] = (),
    states: Iterable[str] = (),
    zip_points: bool = False,
    partial: bool = False,
    progress: Progress = lambda step, words, done: None,
) -> Dataset:
    """Download the official files and build a dataset. Run it again to go on after a failure.

    Args:
        vintage: 2020 takes the newest releases; 2010 takes the paper's, of 2019.
        out: Where to save the dataset; by default where `open_dataset` looks.
        years: Summary of Deposits years, if not the default ones.
        states: Keep only these states' block groups. Branches everywhere still count.
        zip_points: If post offices cannot be had, use ZIP-code points, labelled as a stand-in.
        partial: Build even if optional tables cannot be had.
        progress: Called with the step, a few words, and the share of the work done.
    """
    build.check_vintage(vintage)
    kept_states, years = parse_states(states), sorted(set(years))
    for year in years:
        if not fdic.FIRST_YEAR <= year <= date.today().year:
            raise InputError(
                f"The Summary of Deposits runs from {fdic.FIRST_YEAR}; {year} is not in it."
            )
    destination = Path(out) if out else paths.default_dataset()
    store.check_destination(destination)
    folder = paths.home() / "downloads" / str(vintage)
    by_hand = folder / "by-hand"
    try:
        by_hand.mkdir(parents=True, exist_ok=True)
        with FileLock(folder / ".lock", timeout=0):
            findings, failures = _gather(vintage, years, folder, by_hand, progress)
    except Timeout as error:
        raise InputError(f"Another download into {folder} is running. Wait for it.") from error
    except OSError as error:
        raise InputError(f"Cannot write to {folder}: {error.strerror}.") from error

    findings.skipped += [f"{f.label} could not be downloaded: {f.reason}." for f in failures]
    if zip_points and any(failure.kind == "post_offices" for failure in failures):
        findings.extracts.append(post_offices.zip_points())
        failures = [failure for failure in failures if failure.kind != "post_offices"]
    problem = FetchError(failures, by_hand)
    if failures and not (partial and problem.only_optional):
        raise problem
    return build.assemble(
        findings, vintage, destination, kept_states, lambda words: progress(words, "", 0.95)
    )
