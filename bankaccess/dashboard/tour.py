"""The guided tour of the paper's four metro areas."""

from dataclasses import dataclass

from bankaccess.dataset.schema import Dataset
from bankaccess.measure import places
from bankaccess.measure.scenario import Postal


@dataclass(frozen=True)
class Stop:
    """`words` report the paper's findings. The page beneath computes ours."""

    place: str
    postal: Postal
    view: tuple[float, float, float]
    words: str


_STOPS = (
    Stop(
        "16980",
        "none",
        (41.85, -87.7, 9.1),
        "Each dot is a neighborhood, colored by how many good branches are close. In Chicago, "
        "Sakong and Zentefis (2022) found better access on the North Side than on the South Side.",
    ),
    Stop(
        "31080",
        "none",
        (33.95, -118.3, 8.9),
        "In Los Angeles the paper found Beverly Hills and Hollywood far ahead of Compton and Long "
        "Beach.",
    ),
    Stop(
        "47900",
        "none",
        (38.89, -77.02, 9.9),
        "Around Washington the paper found the most access in the District, and the least in "
        "Anacostia.",
    ),
    Stop(
        "35620",
        "none",
        (40.68, -73.98, 9.2),
        "In New York the paper put Midtown Manhattan first, and Staten Island last of the five "
        "boroughs.",
    ),
    Stop(
        "35620",
        "high",
        (40.68, -73.98, 9.2),
        "Now every post office is a high-quality branch. The color scale has not moved, so a dot "
        "that changed color gained access. The Postal banking page shows who gains.",
    ),
)


def stops(dataset: Dataset) -> list[Stop]:
    held, has_offices = places.catalog(dataset), dataset.has("post_offices")
    return [
        stop for stop in _STOPS if stop.place in held and (has_offices or stop.postal == "none")
    ]
