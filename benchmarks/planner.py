"""What-if updates, and site selection against PySAL `spopt`."""

import pulp
from spopt.locate import MCLP

import bankaccess as ba
from bankaccess.measure.selection import select
from bankaccess.topics.change.model import shift as change
from bankaccess.topics.planner import model as planner
from bankaccess.topics.siting.model import plan
from benchmarks.common import arguments, finish, report, timed
from tests.plain import haversine


def by_spopt(homes, offices, count):
    miles = haversine(homes.lat, homes.lon, offices.lat, offices.lon)
    model = MCLP.from_cost_matrix(miles, homes.population.to_numpy(), 10, count)
    return model.solve(pulp.PULP_CBC_CMD(msg=False), results=False).problem.objective.value()


def main():
    dataset = ba.open_dataset(arguments(__doc__).data)
    new_york = select(dataset, place="35620")
    keys = iter(planner.open_branches(new_york)["key"][::50])

    def close_one():
        return change.by_group(planner.shift(new_york.but(edits=ba.Edits([next(keys)]))), "area")

    close_one()
    report("New York: close a branch, and tally who loses", timed(close_one, 9)[0], "s", "<=", 0.3)

    for objective in ("coverage", "access"):
        ba.best_sites(dataset, place="CA", sites=20, objective=objective)  # compiles
    for state, count in (("TX", 50), ("NM", 25)):
        selection = select(dataset, place=state)
        homes = ba.access(dataset, place=state).query("access == 0 and population > 0")
        offices = plan.offices_in_reach(selection, None)
        seconds, ours = timed(
            lambda s=selection, n=count: plan.best_sites.__wrapped__(s, plan.Request(n)), 3
        )
        peer, optimum = timed(lambda h=homes, o=offices, n=count: by_spopt(h, o, n))
        report(f"{state}: {count} sites for coverage", seconds, "s")
        report("  share of spopt's optimum", ours.gain / optimum, "", ">=", 0.995)
        report("  speed-up over spopt", peer / seconds, "times", ">=", 10)
    for objective in plan.OBJECTIVES:
        seconds, found = timed(lambda o=objective: ba.best_sites(dataset, sites=1000, objective=o))
        report(f"The nation: 1,000 sites for {objective}", seconds, "s", "<=", 10)
        report("  the bound exceeds the gain by", 100 * (found.upper_bound / found.gain - 1), "%")
    finish()


if __name__ == "__main__":
    main()
