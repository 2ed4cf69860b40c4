"""The benefit of a set of sites, and the kernels that search over sets.

A block group's benefit is weight · log(1 + added / base), or for coverage its weight once anything
is added. Both have diminishing returns, so a site's gain can only fall as others open.
"""

import heapq
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from bankaccess.base.kernels import kernel
from bankaccess.base.sphere import Floats
from bankaccess.measure.gravity import fast_log


class Benefit(NamedTuple):
    """Candidate c adds `pull` to the block groups `home`, from `starts[c]` to `starts[c + 1]`."""

    starts: NDArray[np.int64]
    home: NDArray[np.uint32]
    pull: NDArray[np.float32]
    weight: Floats
    base: Floats
    covering: bool

    @property
    def candidates(self) -> int:
        return len(self.starts) - 1

    def added_by(self, chosen: NDArray[np.intp]) -> Floats:
        added = np.zeros(len(self.base))
        _open_all(self, np.asarray(chosen, np.int64), added)
        return added

    def value(self, chosen: NDArray[np.intp]) -> float:
        added = self.added_by(chosen)
        return float(
            (self.weight * (added > 0 if self.covering else np.log1p(added / self.base))).sum()
        )


@kernel
def gain(benefit: Benefit, candidate: int, added: Floats) -> float:
    total = 0.0
    low, high = np.uint64(benefit.starts[candidate]), np.uint64(benefit.starts[candidate + 1])
    if benefit.covering:
        for pair in range(low, high):
            total += benefit.weight[benefit.home[pair]] * (added[benefit.home[pair]] < 0.5)
        return total
    for pair in range(low, high):
        home = benefit.home[pair]
        total += benefit.weight[home] * fast_log(
            1 + benefit.pull[pair] / (benefit.base[home] + added[home])
        )
    return total


@kernel
def shift(benefit: Benefit, candidate: int, added: Floats, sign: float) -> None:
    for pair in range(
        np.uint64(benefit.starts[candidate]), np.uint64(benefit.starts[candidate + 1])
    ):
        added[benefit.home[pair]] += sign * benefit.pull[pair]


@kernel
def _open_all(benefit: Benefit, chosen: Any, added: Floats) -> None:
    for candidate in chosen:
        shift(benefit, candidate, added, 1.0)


@kernel
def gains(benefit: Benefit, among: Any, added: Floats) -> Floats:
    found = np.empty(len(among))
    for at, candidate in enumerate(among):
        found[at] = gain(benefit, candidate, added)
    return found


@kernel
def lazy_greedy(benefit: Benefit, among: Any, added: Floats) -> tuple[Any, Floats]:
    """Every useful candidate in greedy order, with its gain. `added` ends with all of them open."""
    queue = [(-gain(benefit, candidate, added), candidate) for candidate in among]
    heapq.heapify(queue)
    order, steps, count = np.empty(len(among), np.int64), np.empty(len(among)), 0
    while queue:
        candidate = heapq.heappop(queue)[1]
        now = gain(benefit, candidate, added)
        if now <= 0:
            continue
        if queue and now < -queue[0][0]:
            heapq.heappush(queue, (-now, candidate))
            continue
        shift(benefit, candidate, added, 1.0)
        order[count], steps[count], count = candidate, now, count + 1
    return order[:count], steps[:count]


@kernel
def best_subsets(benefit: Benefit, among: Any, most: int, added: Floats) -> tuple[Floats, Any]:
    """By trying all: the best gain with k of these candidates, and which, for k up to `most`."""
    best, sets = np.zeros(most + 1), np.zeros((most + 1, most), np.int64)
    path, totals = np.zeros(most, np.int64), np.zeros(most + 1)
    depth = following = 0
    while True:
        if following < len(among) and depth < most:
            totals[depth + 1] = totals[depth] + gain(benefit, among[following], added)
            shift(benefit, among[following], added, 1.0)
            path[depth], depth, following = following, depth + 1, following + 1
            if totals[depth] > best[depth]:
                best[depth], sets[depth, :depth] = totals[depth], among[path[:depth]]
        elif depth:
            depth -= 1
            shift(benefit, among[path[depth]], added, -1.0)
            following = path[depth] + 1
        else:
            return best, sets


@kernel
def swap_sweep(benefit: Benefit, chosen: Any, rivals: Any, is_taken: Any, added: Floats) -> int:
    """Replace each chosen site with the best of its `rivals` row if that gains; count the swaps."""
    swaps = 0
    for at in range(len(chosen)):
        old = chosen[at]
        shift(benefit, old, added, -1.0)
        best = max(gain(benefit, old, added), 0.0) * (1 + 1e-9)
        for rival in rivals[at]:
            offered = 0.0 if is_taken[rival] else gain(benefit, rival, added)
            if offered > best:
                chosen[at], best = rival, offered
        shift(benefit, chosen[at], added, 1.0)
        is_taken[old], is_taken[chosen[at]] = False, True
        swaps += chosen[at] != old
    return swaps
