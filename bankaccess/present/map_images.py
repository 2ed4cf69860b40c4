"""Dot maps as PNG or SVG, with no browser or network."""

import io
import textwrap
import threading
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import shapely
from matplotlib import patheffects
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from pyproj import Proj

from bankaccess.base import sphere
from bankaccess.present import backdrop, fonts, provenance
from bankaccess.present.backdrop import INK
from bankaccess.present.dotmaps import NO_RESIDENTS, DotMap, Overlay, Swatch

Bounds = tuple[float, float, float, float]
Box = tuple[float, float, float, float]

WIDTH, LEGEND_HEIGHT = 9.0, 0.78  # inches
MOST_VECTOR_DOTS = 20_000
# Alaska and Hawaii on the national map: where they are, and where on the map they go.
_INSETS: tuple[tuple[Bounds, Box], ...] = (
    ((-170, 53, -134, 71), (0.005, 0.01, 0.2, 0.24)),
    ((-160.4, 18.8, -154.7, 22.3), (0.21, 0.01, 0.12, 0.12)),
)
_DRAWING = threading.Lock()  # matplotlib is not safe for several threads


def _text(
    on: Any, x: float, y: float, words: str, size: float, bold: bool = False, **style: Any
) -> None:
    font = fonts.BOLD if bold else fonts.REGULAR
    on.text(x, y, words, font=font, size=size, parse_math=False, **{"color": INK} | style)


@dataclass
class _Panel:
    """One framed, equal-area view of the map."""

    axes: Axes
    project: Proj

    @classmethod
    def at(cls, figure: Figure, box: Box, bounds: Bounds) -> "_Panel":
        west, south, east, north = bounds
        project = Proj(proj="laea", lon_0=(west + east) / 2, lat_0=(south + north) / 2, R=6_371_000)
        x, y = project(*np.meshgrid(np.linspace(west, east, 9), np.linspace(south, north, 9)))
        axes = figure.add_axes(box, facecolor=backdrop.WATER, xticks=[], yticks=[])
        axes.spines[:].set(color=backdrop.STATE_LINE, linewidth=0.4)
        wide, tall = np.array(box[2:]) * figure.get_size_inches()
        # A wide frame's corners fan out far beyond its land.
        scale = max(np.ptp(x[4]) / wide, np.ptp(y[:, 4]) / tall) / 2 * 1.05
        middle = (y[0, 4] + y[-1, 4]) / 2 + 0.35 * (y[4, 0] - y[4, 4])
        axes.set(
            xlim=(-scale * wide, scale * wide), ylim=(middle - scale * tall, middle + scale * tall)
        )
        return cls(axes, project)

    def shapes(self, shapes: Any, fill: str, line: str, width: float, order: int = 1) -> None:
        rings = shapely.get_exterior_ring(shapely.get_parts(shapes))
        rings = rings[shapely.get_num_coordinates(rings) > 0]
        points = np.column_stack(self.project(*shapely.get_coordinates(rings).T))
        outlines = np.split(points, np.cumsum(shapely.get_num_coordinates(rings)))[:-1]
        style: dict[str, Any] = {
            "facecolors": fill,
            "edgecolors": line,
            "linewidths": width,
            "zorder": order,
        }
        self.axes.add_collection(PolyCollection(outlines, **style), autolim=False)

    def visible(
        self, points: pd.DataFrame, margin: float = 0
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        x, y = self.project(sphere.west_of_date_line(points["lon"]), points["lat"].to_numpy())
        (left, right), (bottom, top) = self.axes.get_xlim(), self.axes.get_ylim()
        pad = margin * (right - left)
        return (
            x,
            y,
            (x > left + pad) & (x < right - pad) & (y > bottom + pad / 2) & (y < top - pad / 2),
        )

    def dots(self, points: pd.DataFrame, swatch: Swatch, size: float, raster: bool) -> None:
        x, y, seen = self.visible(points)
        self.axes.plot(
            *(x[seen], y[seen], "o"),
            markersize=size + 0.7 * bool(swatch.edge),
            markerfacecolor=swatch.color,
            markeredgecolor=swatch.edge or swatch.color,
            markeredgewidth=min(0.7, size / 3) * bool(swatch.edge),
            zorder=3 if swatch.edge else 1.5 if swatch == NO_RESIDENTS else 2,
            rasterized=raster,
        )

    def labels(self, towns: pd.DataFrame) -> None:
        x, y, seen = self.visible(towns, margin=0.05)
        miles_across = np.ptp(self.axes.get_xlim()) / sphere.METERS_PER_MILE
        halo = [patheffects.withStroke(linewidth=2.2, foreground="white")]
        lift = np.ptp(self.axes.get_ylim()) / 90
        for at in np.flatnonzero(seen & (towns["room"] > miles_across / 10)):
            name = towns["name"].iloc[at]
            _text(
                self.axes,
                x[at],
                y[at] + lift,
                name,
                9,
                True,
                ha="center",
                path_effects=halo,
                zorder=5,
            )


def _draw(panel: _Panel, dot_map: DotMap, overlays: Sequence[Overlay]) -> None:
    behind, homes = backdrop.backdrop(dot_map.selection), dot_map.selection.block_groups
    panel.shapes(behind.abroad, backdrop.ABROAD, "none", 0)
    panel.shapes(behind.states, backdrop.LAND, "none", 0)
    panel.shapes(behind.place, backdrop.PLACE_LAND, "none", 0)
    panel.shapes(behind.counties, "none", backdrop.COUNTY_LINE, 0.4)
    size = float(np.interp(np.log10(len(homes)), [1.5, 3, 3.8, 5.3], [8, 4.2, 2.6, 0.9]))
    for position, swatch in enumerate(dot_map.legend):
        panel.dots(homes[dot_map.classes == position], swatch, size, len(homes) > MOST_VECTOR_DOTS)
    for swatch, sites in overlays:
        panel.dots(
            sites,
            swatch,
            size / 2.5 if len(sites) > 5000 else max(size, 2.5) * 1.3,
            len(homes) > MOST_VECTOR_DOTS,
        )
    panel.shapes(behind.states, "none", backdrop.STATE_LINE, 0.5, order=4)


def _legend(figure: Figure, box: Box, title: str, swatches: Sequence[Swatch]) -> None:
    axes = figure.add_axes(box, xlim=(0, len(swatches)), ylim=(0, 1))
    axes.set_axis_off()
    _text(axes, 0, 0.76, title, 10, True)
    for position, swatch in enumerate(swatches):
        middle = position + 0.5
        if swatch.edge:
            axes.plot(middle, 0.56, "o", ms=8, mfc=swatch.color, mec=swatch.edge, mew=1.4)
        else:
            axes.add_patch(Rectangle((position + 0.02, 0.48), 0.96, 0.17, color=swatch.color, lw=0))
        _text(axes, middle, 0.27, swatch.label, 9, ha="center")
        _text(axes, middle, 0.08, swatch.detail, 8.5, ha="center", color="#5b616b")


def map_image(
    dot_map: DotMap,
    kind: str,
    overlays: Sequence[Overlay] = (),
    *,
    height: float = 6.0,
    captioned: bool = True,
) -> bytes:
    """`height` is the map's own, in inches. A brief has its own title and notes."""
    selection = dot_map.selection
    behind = backdrop.backdrop(selection)
    notes = [f"{dot_map.basis}.", *provenance.gaps(selection), provenance.MAP_CREDIT]
    lines = textwrap.wrap(" ".join(notes), 170) * captioned
    foot, head = 0.16 * len(lines) + 0.1 * captioned, 0.45 * captioned
    total, side = foot + LEGEND_HEIGHT + height + head + 0.01, 0.012 if captioned else 0.001
    box = (side, (foot + LEGEND_HEIGHT) / total, 1 - 2 * side, height / total)
    with _DRAWING:
        figure = Figure((WIDTH, total))
        main = _Panel.at(figure, box, behind.bounds)
        _draw(main, dot_map, overlays)
        main.labels(behind.towns)
        for bounds, (x, y, wide, tall) in _INSETS * behind.is_national:
            inset = (box[0] + x * box[2], box[1] + y * box[3], wide * box[2], tall * box[3])
            _draw(_Panel.at(figure, inset, bounds), dot_map, overlays)
        if selection.is_simulated:
            stamp = {"facecolor": "#ffd977", "linewidth": 0}
            _text(
                figure,
                0.03,
                box[1] + 0.94 * box[3],
                provenance.simulation_mark(selection),
                13,
                True,
                bbox=stamp,
            )
        swatches = [*dot_map.legend, *(swatch for swatch, _ in overlays)]
        legend_box = (side, foot / total, box[2], LEGEND_HEIGHT / total)
        _legend(figure, legend_box, dot_map.legend_title, swatches)
        if captioned:
            title = f"{dot_map.title}: {selection.place.label}"
            _text(figure, side, 1 - 0.3 / total, title, min(15, 1300 / len(title)), True)
            _text(figure, side, 0.08 / total, "\n".join(lines), 8.5, color="#5b616b", va="bottom")
        buffer = io.BytesIO()
        description = {"Description": " ".join(notes)}
        # A brief compresses the picture again.
        quick: dict[str, Any] = {"pil_kwargs": {"compress_level": 0}}
        extra = quick if kind == "png" and not captioned else {}
        figure.savefig(buffer, format=kind, dpi=220, metadata=description, **extra)
    return buffer.getvalue()
