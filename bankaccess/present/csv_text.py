"""CSV with ten significant digits. The cells are those of pandas' `to_csv`, many times sooner."""

import math
import os
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from bankaccess.base.kernels import in_chunks, kernel

ROWS_PER_CHUNK = 16_384  # a table of one chunk is not worth compiling a kernel for
_FORMAT = "%.10g"
_WIDEST = 16  # -0.0001234567891
_POWERS = np.array([float(10**power) for power in range(15)])
_TEN = np.uint64(10)  # unsigned division needs no correction for signs
_ZERO, _MINUS, _POINT = b"0-."


def csv_bytes(rows: pd.DataFrame) -> bytes:
    """UTF-8, without the index."""
    numbers = _numbers if len(rows) > ROWS_PER_CHUNK else _few_numbers
    writers = [_writer(column, numbers) for _, column in rows.items()]

    def lines(chunk: slice) -> Any:
        cells = [write(chunk) for write in writers]
        if len(cells) == 1:  # readers skip an empty line
            cells = [pc.if_else(pc.equal(cells[0], ""), '""', cells[0])]
        cells[-1] = pc.binary_join_element_wise(cells[-1], os.linesep, "")
        return _characters(pc.binary_join_element_wise(*cells, ","))

    names = _quoted(pa.array(map(str, rows.columns), pa.string())).to_pylist()
    body = in_chunks(lines, len(rows), ROWS_PER_CHUNK) if writers else []
    return b"".join([(",".join(names) + os.linesep).encode(), *body])


def _writer(column: pd.Series, numbers: Callable[[Any], Any]) -> Callable[[slice], Any]:
    """What turns a run of the column's rows into cells."""
    kind = column.dtype.kind
    if kind == "f":
        floats = column.to_numpy(float, na_value=np.nan)
        return lambda chunk: numbers(np.array(floats[chunk]))
    if kind in "biu":
        values = pa.array(column)
        if kind == "b":
            return lambda chunk: _whole(pc.if_else(values[chunk], "True", "False"))
        return lambda chunk: _whole(values[chunk].cast(pa.string()))
    texts = pa.array(column.astype("str"))
    return lambda chunk: _quoted(_whole(texts[chunk].cast(pa.string())))


def _whole(texts: Any) -> Any:
    return (texts.combine_chunks() if isinstance(texts, pa.ChunkedArray) else texts).fill_null("")


def _characters(texts: Any) -> Any:
    """All the texts, end to end."""
    _, ends, data = texts.buffers()
    start, stop = np.frombuffer(ends, np.int32)[[texts.offset, texts.offset + len(texts)]]
    return data[start:stop]


def _quoted(texts: Any) -> Any:
    characters = _characters(texts).to_pybytes() if len(texts) else b""
    if not any(mark in characters for mark in b'",\r\n'):
        return texts
    coded = texts.dictionary_encode()  # so that each distinct text is looked at once
    plain = coded.dictionary
    quoted = pc.binary_join_element_wise('"', pc.replace_substring(plain, '"', '""'), '"', "")
    needs_quotes = pc.match_substring_regex(plain, r'[",\r\n]')
    return pc.if_else(needs_quotes, quoted, plain).take(coded.indices)


def _few_numbers(values: Any) -> Any:
    return pa.array(["" if math.isnan(v) else _FORMAT % v for v in values.tolist()], pa.string())


def _numbers(values: Any) -> Any:
    data, ends = np.empty(_WIDEST * len(values), np.uint8), np.zeros(len(values) + 1, np.int32)
    left = np.zeros(len(values), bool)
    _write_numbers(values, _POWERS, data, ends, left)
    texts = pa.StringArray.from_buffers(len(values), pa.py_buffer(ends), pa.py_buffer(data))
    if not left.any():
        return texts
    return pc.replace_with_mask(texts, left, _few_numbers(values[left]))


@kernel
def _write_numbers(values: Any, powers: Any, data: Any, ends: Any, left: Any) -> None:
    """Marks as `left` those that need an exponent, or lie too near a tie to round safely."""
    at = 0
    for row in range(len(values)):
        size = abs(values[row])
        if 1e-4 <= size < 9.999e9:
            decimals = 0
            for power in range(13):
                decimals += size * powers[power] < 1e9
            scaled = size * powers[decimals]
            digits = np.uint64(scaled + 0.5)
            left[row] = abs(scaled - digits) > 0.49999
        else:
            digits, decimals = np.uint64(0), 0
            left[row] = size > 0
        if not (left[row] or np.isnan(size)):
            while decimals and digits % _TEN == 0:
                digits, decimals = digits // _TEN, decimals - 1
            count = decimals + 1
            while digits >= powers[count]:
                count += 1
            if np.float64(values[row]).view(np.int64) < 0:
                data[at] = _MINUS
                at += 1
            at += count + (decimals > 0)
            place = at
            for position in range(count):
                if position == decimals and decimals:
                    place -= 1
                    data[place] = _POINT
                place -= 1
                data[place] = _ZERO + np.int64(digits % _TEN)
                digits //= _TEN
        ends[row + 1] = at
