"""The rules for a desert, which of them a dataset allows, and which sites each counts."""

from typing import Literal

from bankaccess.base.errors import UnavailableError
from bankaccess.dataset.schema import Dataset
from bankaccess.measure.scenario import check_choice
from bankaccess.measure.selection import Selection

RuleName = Literal["fed", "area", "flat"]
Rule = Literal[RuleName, "fed-banks"]  # the last is `fed` with credit unions turned off
NAMES: tuple[RuleName, ...] = ("fed", "area", "flat")
MILES_BY_CLASS = (2.0, 5.0, 10.0)  # urban, suburban, rural
FLAT_MILES = 10.0


def is_fed(rule: Rule) -> bool:
    return rule in ("fed", "fed-banks")


def name_of(rule: Rule) -> RuleName:
    return "fed" if rule == "fed-banks" else rule


def lacking_for_fed(dataset: Dataset) -> dict[str, str]:
    """What the Fed's classes need and the dataset lacks, by kind of source."""
    needs = {
        "cbsa": ("list of metro areas", dataset.has("metros")),
        "principal_cities": ("list of principal cities", len(dataset.principal_cities) > 0),
        "places": ("outlines of places", "places" in dataset.outlines),
    }
    return {kind: label for kind, (label, is_held) in needs.items() if not is_held}


def why_not_fed(dataset: Dataset) -> str:
    if not (lacking := lacking_for_fed(dataset)):
        return ""
    if dataset.manifest.simulated:
        return "The rule fed needs real tracts and cities. Get them with `bankaccess fetch`."
    gap = next(filter(None, map(dataset.manifest.lacks, lacking)), None)
    advice = (
        "Run `bankaccess fetch`, or add the Census Bureau's files (delineation lists 1 and 2, and "
        "the cartographic boundaries of places and tracts) and run `bankaccess build` again."
    )
    return (
        f"This dataset has no {' and no '.join(lacking.values())}, which the rule fed needs. "
        + (gap.advice if gap else advice)
    )


def rules(dataset: Dataset) -> tuple[RuleName, ...]:
    """The rules that the data allow, the default first."""
    allowed = {"fed": not lacking_for_fed(dataset), "area": dataset.has("ruca"), "flat": True}
    return tuple(name for name in NAMES if allowed[name])


def chosen_rule(dataset: Dataset, rule: Rule | None, banks_only: bool = False) -> Rule:
    if rule is None:
        rule = rules(dataset)[0]
    check_choice("rule", name_of(rule), NAMES)
    if is_fed(rule) and (reason := why_not_fed(dataset)):
        raise UnavailableError(reason)
    return "fed-banks" if banks_only and rule == "fed" else rule


def counted(selection: Selection, rule: Rule) -> Selection:
    """With the sites that the rule counts. `fed` ignores the credit-union switch."""
    listed = selection.without_visits
    if not is_fed(rule):
        return listed
    return listed.but(credit_unions=rule == "fed" and listed.dataset.has("credit_unions"))
