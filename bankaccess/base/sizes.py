"""How much memory a value keeps alive."""

import sys
from collections.abc import Iterable
from types import FunctionType, MethodType, ModuleType
from typing import Any

_ATOMS = frozenset({str, int, float, bool, type(None)})
_NOT_DATA = (type, ModuleType, FunctionType, MethodType)
_BYTES_A_SHAPE, _BYTES_A_POINT = 200, 24  # GEOS holds these where Python cannot see
_BYTES_A_COLUMN = 500  # pandas' own bookkeeping, which is most of a small table


def is_held_elsewhere(value: Any) -> bool:
    return getattr(type(value), "is_held_elsewhere", False) is True


def _is_a(value: Any, module: str, name: str) -> bool:
    """Without importing the library: until someone has, there is no such value."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


class Footprint:
    """`blocks` has the bytes of each buffer by its address, since values often share them.

    `loose` is the bytes of everything else. A view counts as the whole array that it keeps alive.
    """

    def __init__(self, *values: Any) -> None:
        self.blocks: dict[int, int] = {}
        self.loose = 0
        self._seen: dict[int, Any] = {}  # holds each object, so that its id is not used again
        self._add_all(values)
        self._seen.clear()

    @property
    def total(self) -> int:
        return self.loose + sum(self.blocks.values())

    def _add_all(self, values: Iterable[Any]) -> None:
        for value in values:
            if type(value) in _ATOMS:
                self.loose += sys.getsizeof(value)
            elif not (
                id(value) in self._seen or isinstance(value, _NOT_DATA) or is_held_elsewhere(value)
            ):
                self._seen[id(value)] = value
                self._add(value)

    def _add(self, value: Any) -> None:
        if isinstance(value, bytes):
            self.blocks[id(value)] = len(value)
        elif isinstance(value, dict):
            self.loose += sys.getsizeof(value)
            self._add_all([*value.keys(), *value.values()])
        elif isinstance(value, tuple | list | set | frozenset):
            self.loose += sys.getsizeof(value)
            self._add_all(tuple(value))
        elif _is_a(value, "numpy", "ndarray"):
            self._add_array(value)
        elif _is_a(value, "shapely", "Geometry"):
            self._add_shapes([value])
        elif _is_a(value, "pandas", "DataFrame"):
            self._add_all([value.index, value.columns])
            for _, column in value.items():
                self._add_column(column)
        elif _is_a(value, "pandas", "Series"):
            self._add_all([value.index])
            self._add_column(value)
        elif _is_a(value, "pandas", "MultiIndex"):
            self._add_all([*value.levels, *value.codes])
        elif _is_a(value, "pandas", "RangeIndex"):
            self.loose += _BYTES_A_COLUMN
        elif _is_a(value, "pandas", "Index"):
            self._add_column(value)
        else:
            self.loose += sys.getsizeof(value)
            self._add_all([getattr(value, "__dict__", None)])
            self._add_all([getattr(value, slot, None) for slot in getattr(value, "__slots__", ())])

    def _add_array(self, array: Any) -> None:
        while _is_a(array.base, "numpy", "ndarray"):
            array = array.base
        if isinstance(array.base, bytes):
            self._add(array.base)
        elif id(array) not in self.blocks:
            self.blocks[id(array)] = array.nbytes
            if array.dtype == object and array.size:
                if _is_a(array.flat[0], "shapely", "Geometry"):
                    self._add_shapes([x for x in array.flat if _is_a(x, "shapely", "Geometry")])
                else:
                    self._add_all(array.flat)
        self._seen[id(array)] = array

    def _add_shapes(self, shapes: list[Any]) -> None:
        points = sys.modules["shapely"].get_num_coordinates(shapes).tolist()
        for shape, count in zip(shapes, points, strict=True):
            self.blocks[id(shape)] = _BYTES_A_SHAPE + _BYTES_A_POINT * count

    def _add_column(self, column: Any) -> None:
        self.loose += _BYTES_A_COLUMN
        values = column.values
        if _is_a(values, "numpy", "ndarray"):
            self._add_array(values)
        elif _is_a(values, "pandas", "Categorical"):
            self._add_all([values.codes, values.categories])
        elif _is_a(values, "pandas.arrays", "ArrowExtensionArray"):
            for chunk in values.__arrow_array__().chunks:
                self.blocks |= {part.address: part.size for part in chunk.buffers() if part}
        else:
            self.loose += column.nbytes
