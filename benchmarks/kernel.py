"""National access from coordinates, against SciPy's KD-tree and PySAL `access`."""

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

import bankaccess as ba
from bankaccess.base import sphere
from bankaccess.measure import quality
from bankaccess.measure.gravity import gravity_sums
from bankaccess.measure.selection import select
from benchmarks.common import arguments, finish, peak_gigabytes, report, timed


def by_kd_tree(homes, sites):
    trees = [KDTree(sphere.unit_vectors(table.lat, table.lon)) for table in (homes, sites)]
    pairs = trees[0].sparse_distance_matrix(
        trees[1], sphere.chord_of_miles(10), output_type="ndarray"
    )
    miles = sphere.miles_of_chord(pairs["v"])
    terms = sites.quality.to_numpy()[pairs["j"]] * np.maximum(miles, 0.1) ** -0.8
    return np.bincount(pairs["i"], terms, len(homes)), pairs, miles


def by_pysal(homes, sites, costs):
    from access import Access

    model = Access(
        demand_df=homes[["population"]].rename_axis("id").reset_index(),
        demand_index="id",
        demand_value="population",
        supply_df=sites[["quality"]].rename_axis("id").reset_index(),
        supply_index="id",
        supply_value="quality",
        cost_df=costs,
        cost_origin="home",
        cost_dest="site",
        cost_name="miles",
    )
    sums = model.weighted_catchment(weight_fn=lambda miles: max(miles, 0.1) ** -0.8, max_cost=10)
    return sums.iloc[:, 0].reindex(homes.index).fillna(0).to_numpy()


def main():
    dataset = ba.open_dataset(arguments(__doc__).data)
    homes = dataset.block_groups
    sites = quality.branches(select(dataset, ba.Scenario(year=dataset.years[0])))

    def ours(radius):
        return gravity_sums(homes.lat, homes.lon, sites.lat, sites.lon, sites.quality, 0.8, radius)

    ours(2)  # compile
    seconds, phi = timed(lambda: ours(10), 5)
    report("National access, 10 miles", seconds, "s")
    report("National access, 60 miles", timed(lambda: ours(60))[0], "s")
    report("Peak memory of the process after both", peak_gigabytes(), "GB", "<=", 1)

    tree_seconds, (tree_phi, pairs, miles) = timed(lambda: by_kd_tree(homes, sites))
    np.testing.assert_allclose(phi, tree_phi, rtol=1e-5)
    report("Pairs within 10 miles", len(pairs) / 1e6, "million")
    report("SciPy KD-tree and bincount", tree_seconds, "s")
    report("  speed-up", tree_seconds / seconds, "times", ">=", 10)

    costs = pd.DataFrame({"home": pairs["i"], "site": pairs["j"], "miles": miles})
    pysal_seconds, pysal_phi = timed(lambda: by_pysal(homes, sites, costs))
    np.testing.assert_allclose(phi, pysal_phi, rtol=1e-5)
    report("PySAL access, given the pairs", pysal_seconds, "s")
    report("  speed-up", pysal_seconds / seconds, "times", ">=", 100)
    finish()


if __name__ == "__main__":
    main()
