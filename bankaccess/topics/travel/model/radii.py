"""Access and the average trip at several radii, since what a change is worth depends on it."""

import numpy as np
import pandas as pd

from bankaccess.base import hosting
from bankaccess.base.cache import cached
from bankaccess.base.sphere import Floats
from bankaccess.measure import quality
from bankaccess.measure.selection import Selection
from bankaccess.stats.weighted import read_only

Radii = tuple[float, ...]
RADII: Radii = (5.0, 10.0, 20.0, 60.0)


def radii_of(selection: Selection) -> Radii:
    """With the scenario's own. The widest is slow, so public servers and the nation skip it."""
    is_costly = hosting.is_public() or len(selection.rows) > hosting.PUBLIC_BLOCK_GROUPS
    usual = (radius for radius in RADII if radius <= hosting.PUBLIC_RADIUS or not is_costly)
    return tuple(sorted({*usual, float(selection.scenario.radius)}))


def sums_over(
    selection: Selection, sites: pd.DataFrame, radii: Radii, rows: np.ndarray | slice = slice(None)
) -> Floats:
    """Σ quality · d^−β and Σ quality · d^(1−β), each by radius and block group."""
    homes, betas = (
        selection.block_groups[["lat", "lon"]][rows],
        (selection.beta, selection.beta - 1),
    )
    weights = sites["quality"].to_numpy(float)[None]
    return selection.distance.table(homes, sites, weights, betas, radii)[:, :, 0]


def sums_of(selection: Selection, radii: Radii) -> Floats:
    """`sums_over` every place to bank in the scenario."""
    private = _private(selection.baseline, radii)
    if selection.scenario.postal == "none":
        return private
    return private + selection.quality.postal * _postal(selection.baseline.unedited, radii)


@cached
def _private(baseline: Selection, radii: Radii) -> Floats:
    sites = quality.branches(baseline)
    if not baseline.scenario.edits:
        return read_only(sums_over(baseline, sites, radii))
    changed = pd.concat(quality.edited_sites(baseline))
    rows = sums_over(baseline, changed, radii[-1:])[0, 0] > 0
    sums = _private(baseline.unedited, radii).copy()
    sums[:, :, rows] = sums_over(baseline, sites, radii, rows)
    return read_only(sums)


@cached
def _postal(baseline: Selection, radii: Radii) -> Floats:
    return read_only(sums_over(baseline, baseline.sites.post_offices.assign(quality=1.0), radii))
