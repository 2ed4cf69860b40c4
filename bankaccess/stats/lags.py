"""Sums over pairs of points, by how far apart they are, without visiting the pairs."""

import math
from typing import Any, NamedTuple

import numpy as np

from bankaccess.base import sphere
from bankaccess.base.kernels import each, kernel
from bankaccess.base.sphere import EARTH_RADIUS_MILES, MILES_PER_DEGREE, Floats

SCALES = np.array([0.5, 1.0, 2.0, 4.0, 8.0, 16.0])  # ℓ in miles, of exp(−d² / 2ℓ²)
_NODES = 2  # on each side of a point; beyond them its smoothed score is under 0.2%
_CELLS_A_SCALE, _REACH = 2, 2
# Lags are binned by thirds of a doubling, from an eighth of a mile.
_SHORTEST_LAG, _BINS_A_DOUBLING, _BINS = 0.125, 3, 25
_ROWS_WORTH_THREADS = 5000
_ROWS_FOR_LAGS = 30_000  # of twice as many or more, an even sample gives pairs enough
_NORTH, _LON, _COUNT, _WEIGHT = range(4)  # then each field's weighted sum, and that of its squares


class LagSums(NamedTuple):
    """`products` is s′Ks for the nugget and each scale (rows), and each column s of the scores.

    The rest are by bin of distance: its pairs, their mean squared miles, and each field's
    weighted mean of half the squared difference.
    """

    products: Floats
    pairs: Floats
    squared_miles: Floats
    semivariance: Floats


def lag_sums(lat: Floats, lon: Floats, weights: Floats, scores: Floats, fields: Floats) -> LagSums:
    """The time grows with the rows, not with their pairs."""
    order = np.argsort(lat)
    north, lon = lat[order] * MILES_PER_DEGREE, sphere.west_of_date_line(lon)[order]
    lon, scores = lon - lon.min(), np.ascontiguousarray(scores[order])
    some = slice(None, None, max(len(lat) // _ROWS_FOR_LAGS, 1))
    weights, fields = weights[order[some], None], fields[order[some]]
    centered = fields - (weights * fields).sum(axis=0) / weights.sum()
    moments = np.ones_like(weights), weights, weights * centered, weights * centered**2
    values = np.ascontiguousarray(np.column_stack([north[some], lon[some], *moments]))

    def at_scale(scale: float) -> tuple[Floats, Floats]:
        """Its products, and the lags that are too long for the scale below."""
        reach, binned = _REACH * scale, np.zeros((_BINS, 3 + fields.shape[1]))
        _lags(
            *_pool(values, scale / _CELLS_A_SCALE), reach, reach / 2 * (scale > SCALES[0]), binned
        )
        nodes = int(lon.max() * MILES_PER_DEGREE / scale) + 2 * _NODES + 2
        smooth, products = np.zeros((nodes, scores.shape[1])), np.zeros(scores.shape[1])
        _products(north, lon, scores, scale, smooth, *np.zeros((2, nodes + 1), np.int64), products)
        return products * (2 / math.pi), binned

    scales = SCALES.tolist()
    found = each(at_scale, scales) if len(lat) > _ROWS_WORTH_THREADS else [*map(at_scale, scales)]
    bins = np.sum([binned for _, binned in found], axis=0)
    bins = bins[bins[:, 1] > 0]
    products = np.vstack([np.square(scores).sum(axis=0), *(product for product, _ in found)])
    return LagSums(products, bins[:, 0], bins[:, 2] / bins[:, 1], bins[:, 3:] / bins[:, [1]])


@kernel
def _miles_a_degree(north: float) -> float:
    return MILES_PER_DEGREE * math.cos(north / EARTH_RADIUS_MILES)


@kernel
def _products(
    north: Floats,
    lon: Floats,
    scores: Floats,
    scale: float,
    smooth: Floats,
    is_used: Any,
    used: Any,
    products: Floats,
) -> None:
    """s′Ks for each column. K is a narrower Gaussian convolved with itself, so this is the squared
    integral of the scores smoothed by that one, taken on a grid a scale apart, a row at a time."""
    width, first, last = len(products), 0, 0
    for line in range(int(north[0] // scale) - _NODES, int(north[-1] // scale) + _NODES + 2):
        while first < len(north) and north[first] < (line - _NODES - 0.5) * scale:
            first += 1
        while last < len(north) and north[last] < (line + _NODES + 0.5) * scale:
            last += 1
        across, count = _miles_a_degree(line * scale) / scale, 0
        for row in range(first, last):
            at = lon[row] * across
            start, gap = int(at + 0.5), int(at + 0.5) - _NODES - at
            share = math.exp(-((north[row] / scale - line) ** 2) - gap**2)
            step = math.exp(-2 * gap - 1)
            for node in range(start, start + 2 * _NODES + 1):
                for column in range(width):
                    smooth[node, column] += share * scores[row, column]
                used[count] = node
                count += 1 - is_used[node]
                is_used[node], share, step = 1, share * step, step * math.exp(-2.0)
        for place in range(count):
            node = used[place]
            is_used[node] = 0
            for column in range(width):
                products[column] += smooth[node, column] ** 2
                smooth[node, column] = 0


def _pool(values: Floats, size: float) -> tuple[Any, Floats]:
    """Square cells in order of band and longitude: where each band starts, and the cells' sums."""
    band = (values[:, _NORTH] // size).astype(np.int64)
    across = MILES_PER_DEGREE * np.cos(band * (size / EARTH_RADIUS_MILES)) / size
    cell = (band - band[0]) * 2**24 + (values[:, _LON] * across).astype(np.int64)
    order = np.argsort(cell)
    firsts = np.flatnonzero(np.diff(cell[order], prepend=-1))
    starts = np.searchsorted(cell[order[firsts]] >> 24, np.arange(band[-1] - band[0] + 2))
    sums = np.zeros((len(firsts), values.shape[1]))
    _add_up(values, order, np.append(firsts, len(order)), sums)
    sums[:, :_COUNT] /= sums[:, [_COUNT]]
    return starts, sums


@kernel
def _add_up(values: Floats, order: Any, firsts: Any, sums: Floats) -> None:
    for cell in range(len(sums)):
        for at in range(firsts[cell], firsts[cell + 1]):
            for column in range(values.shape[1]):
                sums[cell, column] += values[order[at], column]


@kernel
def _lags(starts: Any, cells: Floats, reach: float, shortest: float, bins: Floats) -> None:
    """Adds up by bin: pairs, their weight, squared miles, and half of each field's squared gaps."""
    fields = bins.shape[1] - 3
    for own in range(len(starts) - 1):
        for other in range(own, min(own + _REACH * _CELLS_A_SCALE + 1, len(starts) - 1)):
            first = starts[other]
            for a in range(starts[own], starts[own + 1]):
                across = _miles_a_degree(cells[a, _NORTH])
                while (
                    first < starts[other + 1]
                    and cells[first, _LON] < cells[a, _LON] - reach / across
                ):
                    first += 1
                for b in range(max(first, a + 1), starts[other + 1]):
                    east = (cells[b, _LON] - cells[a, _LON]) * across
                    if east > reach:
                        break
                    squared = east**2 + (cells[b, _NORTH] - cells[a, _NORTH]) ** 2
                    if not shortest**2 < squared <= reach**2:
                        continue
                    lag = int(
                        _BINS_A_DOUBLING / 2 * math.log2(max(squared / _SHORTEST_LAG**2, 1.0))
                    )
                    here, there = cells[a, _WEIGHT], cells[b, _WEIGHT]
                    bins[lag, 0] += cells[a, _COUNT] * cells[b, _COUNT]
                    bins[lag, 1] += here * there
                    bins[lag, 2] += here * there * squared
                    for field in range(fields):
                        at = _WEIGHT + 1 + field
                        squares = here * cells[b, at + fields] + there * cells[a, at + fields]
                        bins[lag, 3 + field] += squares / 2 - cells[a, at] * cells[b, at]
