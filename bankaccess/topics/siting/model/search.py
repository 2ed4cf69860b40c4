"""The search: split into segments, solve each, share the budget by a knapsack, then polish.

This follows Section 5 of the appendix of Ji, Teng and Townsend. Here the radius gives segments
that do not interact at all: groups of candidates that share no block group.
"""

from dataclasses import dataclass
from math import comb
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph
from scipy.spatial import KDTree

from bankaccess.base.kernels import kernel
from bankaccess.base.sphere import Floats
from bankaccess.topics.siting.model import bounds, objective
from bankaccess.topics.siting.model.objective import Benefit

ENUMERATION_BUDGET = 2e7  # pair visits, over all segments
SWAP_SWEEPS, SWAP_RIVALS = 4, 12
SOLVER_SECONDS, SOLVER_GAP = 5, 1e-4


@dataclass(frozen=True)
class Search:
    """`greedy_gains` are every useful candidate's, in the order a greedy planner opens them."""

    chosen: np.ndarray
    upper_bound: float
    greedy_gains: Floats
    segments: int


def _incidence(benefit: Benefit, among: np.ndarray) -> Any:
    ones = np.ones(len(benefit.home), np.int8)
    whole = sparse.csr_array(
        (ones, benefit.home.view(np.int32), benefit.starts), (benefit.candidates, len(benefit.base))
    )
    return whole[among]


def _undominated(benefit: Benefit, free: np.ndarray) -> np.ndarray:
    """For coverage: without candidates whose block groups another one also reaches."""
    reach = _incidence(benefit, free).astype(np.int32)
    size, shared = np.diff(reach.indptr), (reach @ reach.T).tocoo()
    beaten = (shared.data == size[shared.row]) & (
        (size[shared.col] > shared.data) | (shared.col < shared.row)
    )
    return np.delete(free, shared.row[beaten])


def _segment_of(benefit: Benefit, free: np.ndarray) -> np.ndarray:
    reach = _incidence(benefit, free)
    nodes = len(free) + len(benefit.base)
    starts = np.r_[reach.indptr, np.full(len(benefit.base), reach.nnz)]
    graph = sparse.csr_array((reach.data, reach.indices + len(free), starts), (nodes, nodes))
    return np.unique(
        csgraph.connected_components(graph, directed=False)[1][: len(free)], return_inverse=True
    )[1]


@kernel
def knapsack(values: Floats, starts: Any, budget: int) -> Any:
    """How many sites each segment gets, where `values[starts[g] + k]` is its gain from k."""
    best, taken = np.zeros(budget + 1), np.zeros((len(starts) - 1, budget + 1), np.int32)
    for segment in range(len(starts) - 1):
        curve = values[starts[segment] : starts[segment + 1]]
        for spent in range(budget, 0, -1):
            for count in range(1, min(len(curve) - 1, spent) + 1):
                if best[spent - count] + curve[count] > best[spent] + 1e-9:
                    best[spent], taken[segment, spent] = best[spent - count] + curve[count], count
    shares = np.zeros(len(starts) - 1, np.int64)
    for segment in range(len(shares) - 1, -1, -1):
        shares[segment] = taken[segment, budget]
        budget -= shares[segment]
    return shares


def _by_segments(
    benefit: Benefit, free: np.ndarray, count: int, order: np.ndarray, steps: Floats
) -> tuple[np.ndarray, int, bool]:
    """The sites, the number of segments, and whether every segment was solved exactly."""
    segment = _segment_of(benefit, free)
    segments, of_pick = segment.max() + 1, segment[np.searchsorted(free, order)]
    curves, options, all_exact, scratch = [], [], True, np.zeros(len(benefit.base))
    for number in range(segments):
        members, picks = free[segment == number], of_pick == number
        most, pairs = min(count, int(picks.sum())), np.diff(benefit.starts)[members].mean()
        subsets = sum(comb(len(members), k) for k in range(most + 1)) if most <= 20 else np.inf
        if subsets <= ENUMERATION_BUDGET / segments / pairs:
            curve, sets = objective.best_subsets(benefit, members, most, scratch)
        else:
            curve, sets, all_exact = np.r_[0, steps[picks][:most].cumsum()], order[picks], False
        curves.append(curve)
        options.append(sets)
    shares = knapsack(np.concatenate(curves), np.r_[0, np.cumsum(list(map(len, curves)))], count)
    chosen = [
        (sets[k] if sets.ndim == 2 else sets)[:k] for sets, k in zip(options, shares, strict=True)
    ]
    return np.concatenate(chosen), int(segments), all_exact


def _swapped(benefit: Benefit, chosen: np.ndarray, free: np.ndarray, points: Floats) -> np.ndarray:
    chosen, added, tree = chosen.copy(), benefit.added_by(chosen), KDTree(points[free])
    is_taken = np.isin(np.arange(benefit.candidates), chosen)
    for _ in range(SWAP_SWEEPS):
        near = free[tree.query(points[chosen], k=[*range(1, min(SWAP_RIVALS, len(free)) + 1)])[1]]
        best_anywhere = free[
            np.argsort(objective.gains(benefit, free, added) * ~is_taken[free])[-3:]
        ]
        rivals = np.column_stack([near, np.tile(best_anywhere, (len(chosen), 1))])
        if not objective.swap_sweep(benefit, chosen, rivals, is_taken, added):
            break
    return chosen


def _by_highs(benefit: Benefit, free: np.ndarray, count: int) -> tuple[np.ndarray, float]:
    """Maximal covering as an integer program: the best sites found, and a proven bound."""
    from scipy.optimize import Bounds, LinearConstraint, milp

    reach = _incidence(benefit, free).T.tocsr()
    reached = np.diff(reach.indptr) > 0
    reach, homes = reach[reached], int(reached.sum())
    is_site = np.r_[np.ones(len(free)), np.zeros(homes)]
    solved = milp(
        np.r_[np.zeros(len(free)), -benefit.weight[reached]],
        constraints=[
            LinearConstraint(sparse.hstack([-reach, sparse.eye_array(homes)]), ub=0),
            LinearConstraint(is_site, ub=count),
        ],
        integrality=is_site,
        bounds=Bounds(0, 1),
        options={"time_limit": SOLVER_SECONDS, "mip_rel_gap": SOLVER_GAP},
    )
    if solved.x is None:
        return free[:0], np.inf
    return free[solved.x[: len(free)] > 0.5], float(-solved.mip_dual_bound)


def search(benefit: Benefit, free: np.ndarray, count: int, points: Floats) -> Search:
    """The best `count` of the ascending candidates `free`. `points` are their unit vectors."""
    free = free[objective.gains(benefit, free, np.zeros(len(benefit.base))) > 0]
    if len(free) == 0:
        return Search(free, 0.0, np.empty(0), 0)
    if benefit.covering:
        free = _undominated(benefit, free)
    order, steps = objective.lazy_greedy(benefit, free, np.zeros(len(benefit.base)))
    if count == 0 or count >= len(order):
        return Search(order[:count], benefit.value(order[:count]), steps, 0)

    chosen, segments, is_exact = _by_segments(benefit, free, count, order, steps)
    if is_exact:
        return Search(chosen, benefit.value(chosen), steps, segments)
    chosen = _swapped(benefit, chosen, free, points)
    if benefit.covering:
        solved, bound = _by_highs(benefit, free, count)
        chosen = max(chosen, solved, key=benefit.value)
    else:
        bound = bounds.by_tangents(benefit, chosen, free, count)
    bound = min(
        bound, bounds.by_diminishing_returns(benefit, chosen, free, count), benefit.value(order)
    )
    return Search(chosen, bound, steps, segments)
