"""The few numbers that stand at the top of a page or a brief."""

from dataclasses import dataclass

from bankaccess.measure.access import headline
from bankaccess.measure.selection import Selection
from bankaccess.present import provenance, words
from bankaccess.topics.change import model as change
from bankaccess.topics.deserts import model as deserts
from bankaccess.topics.postal import model as postal


@dataclass(frozen=True)
class Figure:
    label: str
    value: str
    was: str = ""
    help: str | None = None


def access_figures(selection: Selection) -> list[Figure]:
    today = selection.baseline.unedited
    now, before = headline(selection), headline(today)
    manifest = selection.dataset.manifest

    def was(text: str) -> str:
        return f"from {text}" if today != selection else ""

    return [
        Figure(
            "Median access score",
            words.score(now.median_access),
            was(words.score(before.median_access)),
            f"For the median resident. {provenance.unit(selection)}",
        ),
        Figure(
            "Median distance to a branch",
            words.miles(now.median_miles),
            was(words.miles(before.median_miles)),
            "For the median resident, in a straight line from the block group's centre.",
        ),
        Figure(
            f"People with none in {selection.scenario.radius:g} miles",
            words.people(now.people_without),
            was(words.people(before.people_without)),
        ),
        Figure(
            "Residents" if manifest.simulated else f"Residents, {manifest.vintage} census",
            words.people(now.people),
            help=f"In {words.count(now.block_groups)} block groups, one dot each.",
        ),
    ]


def postal_figures(selection: Selection) -> list[Figure]:
    overall = postal.overall(selection)
    rises = [
        Figure(
            words.POSTAL[level],
            words.percent(row["rise"], signed=True),
            f"median access {words.score(row['median_after'])}",
            f"Median access without postal banking is {words.score(row['median_before'])}.",
        )
        for level, row in overall.iterrows()
    ]
    first = words.people(overall["first_branch"].iloc[0])
    return [*rises, Figure("People who gain a first branch", first, "at any level")]


def desert_figures(selection: Selection, rule: deserts.Rule) -> list[Figure]:
    everyone = deserts.people_in_deserts(selection, rule).iloc[0]
    found = [
        Figure(
            "In a desert", words.people(everyone["desert"]), words.percent(everyone["desert_share"])
        ),
        Figure("One closure away", words.people(everyone["one_closure"])),
    ]
    if "reached" in everyone:
        stand_in = "stand-in offices" * selection.dataset.manifest.post_offices_stand_in
        found.append(
            Figure("In a desert a post office reaches", words.people(everyone["reached"]), stand_in)
        )
    if rule == "area":
        flat = deserts.people_in_deserts(selection, "flat").iloc[0]
        found.append(Figure("No branch within 10 miles", words.people(flat["desert"])))
    return found


def change_figures(result: change.Change, rule: deserts.Rule) -> list[Figure]:
    everyone = change.by_group(result, rule).iloc[0]
    before = words.count(result.branches_before)
    return [
        Figure("Full-service branches", words.count(result.branches_after), f"from {before}"),
        Figure("Closed", words.count(result.count("closed"))),
        Figure("Opened", words.count(result.count("opened"))),
        Figure("Median access", words.percent(everyone["change"], signed=True)),
        Figure("People in new deserts", words.people(everyone["in_new_deserts"])),
    ]
