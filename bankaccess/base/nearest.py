"""A KD-tree that is built and searched by kernels: SciPy's takes longer to import than to use.

The tree is an ordering of the sites. A run of them is split at its middle site, along the axis
recorded there, until it is no longer than a leaf.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from bankaccess.base.kernels import in_chunks, kernel

_LEAF = 16
_DEPTH = 128  # two runs wait at each level
_ORIGINS_PER_CHUNK = 8192


def nearest_chords(origins: NDArray[Any], sites: NDArray[Any], rank: int) -> NDArray[np.float64]:
    """The distance from each 3-D origin to its `rank`-th nearest site; inf if there is none."""
    origins, tree = np.array(origins, float, order="C"), np.array(sites, float, order="C")
    if not (np.isfinite(origins).all() and np.isfinite(tree).all()):
        raise ValueError("Coordinates must be finite.")
    if len(tree) < rank:
        return np.full(len(origins), np.inf)
    axes, found = np.zeros(len(tree), np.int64), np.empty(len(origins), np.int64)
    _arrange(tree, axes, np.empty((_DEPTH, 2), np.int64))

    def search(rows: slice) -> None:
        best = np.empty(rank), np.empty(rank, np.int64)
        waiting = np.empty((_DEPTH, 2), np.int64), np.empty(_DEPTH)
        _search(origins[rows], tree, axes, found[rows], *best, *waiting)

    in_chunks(search, len(origins), _ORIGINS_PER_CHUNK)
    x, y, z = np.square(origins - tree[found]).T  # here, so that rounding is the same on any CPU
    return np.sqrt(x + y + z)


# Both kernels are given their working arrays: allocating would double the time to compile them.
@kernel
def _arrange(tree: Any, axes: Any, runs: Any) -> None:
    runs[0, 0], runs[0, 1], waiting = 0, len(tree), 1
    while waiting:
        waiting -= 1
        start, stop = runs[waiting, 0], runs[waiting, 1]
        if stop - start <= _LEAF:
            continue
        axis, widest = 0, -1.0
        for candidate in range(3):
            least = most = tree[start, candidate]
            for site in range(start, stop, 1 + (stop - start) // 64):
                least, most = min(least, tree[site, candidate]), max(most, tree[site, candidate])
            if most - least > widest:
                axis, widest = candidate, most - least
        middle, low, high = (start + stop) >> 1, start, stop - 1
        while low < high:  # quickselect
            pivot, left, right = tree[middle, axis], low, high
            while left <= right:
                while tree[left, axis] < pivot:
                    left += 1
                while tree[right, axis] > pivot:
                    right -= 1
                if left <= right:
                    for k in range(3):
                        tree[left, k], tree[right, k] = tree[right, k], tree[left, k]
                    left, right = left + 1, right - 1
            if right < middle:
                low = left
            if middle < left:
                high = right
        axes[middle] = axis
        runs[waiting, 1] = middle
        runs[waiting + 1, 0], runs[waiting + 1, 1] = middle + 1, stop
        waiting += 2


@kernel
def _search(
    origins: Any, tree: Any, axes: Any, found: Any, best: Any, row: Any, runs: Any, gaps: Any
) -> None:
    last = len(best) - 1
    for origin in range(len(origins)):
        x, y, z = origins[origin, 0], origins[origin, 1], origins[origin, 2]
        for place in range(len(best)):
            best[place], row[place] = np.inf, 0
        runs[0, 0], runs[0, 1], gaps[0], waiting = 0, len(tree), 0.0, 1
        while waiting:
            waiting -= 1
            if gaps[waiting] >= best[last]:
                continue
            start, stop = runs[waiting, 0], runs[waiting, 1]
            while stop - start > _LEAF:
                middle = (start + stop) >> 1
                gap = origins[origin, axes[middle]] - tree[middle, axes[middle]]
                # The middle site waits with the far side, apart from it, as it lies on the plane.
                runs[waiting, 0], runs[waiting, 1] = middle, middle + 1
                if gap < 0:
                    runs[waiting + 1, 0], runs[waiting + 1, 1], stop = middle + 1, stop, middle
                else:
                    runs[waiting + 1, 0], runs[waiting + 1, 1], start = start, middle, middle + 1
                gaps[waiting] = gaps[waiting + 1] = gap * gap
                waiting += 2
            for site in range(np.uint64(start), np.uint64(stop)):
                chord2 = (
                    (tree[site, 0] - x) ** 2 + (tree[site, 1] - y) ** 2 + (tree[site, 2] - z) ** 2
                )
                if chord2 < best[last]:
                    place = last
                    while place and best[place - 1] > chord2:
                        best[place], row[place] = best[place - 1], row[place - 1]
                        place -= 1
                    best[place], row[place] = chord2, site
        found[origin] = row[last]
