"""Converts emitted values to rows of doubles, and back.

The values of a row begin with a description, so that any rank can restore them, also from a checkpoint. That is twice their number of axes, plus one
if they are complex, followed by their shape. For a tuple or a dict like the state, it is only LIKE_STATE.
"""

from typing import Any

import numpy as np

from ._errors import InputError
from ._state import Array, CompositeLayout, Layout, Numbers, is_composite

LIKE_STATE = -1


def row_of(values: Any, layout: Layout) -> Numbers:
    if is_composite(values):
        if not (isinstance(layout, CompositeLayout) and layout.fits(values)):
            raise InputError("emit takes a number, an array, or a tuple or dict with the parts of the state")
        return np.append(LIKE_STATE, layout.packed(values))
    array = np.asarray(values)
    if array.dtype.kind not in "biufc":
        raise InputError(f"emit takes real or complex numbers, not {type(values).__name__} of {array.dtype}")
    is_complex = array.dtype.kind == "c"
    numbers = np.ascontiguousarray(array, dtype=np.complex128 if is_complex else np.float64).reshape(-1).view(np.float64)
    row = np.empty(1 + array.ndim + numbers.size)
    row[:1 + array.ndim] = (2 * array.ndim + is_complex, *array.shape)
    row[1 + array.ndim:] = numbers
    return row


def values_in(rows: Numbers) -> Array:
    """Restores the arrays from a table of rows that all have the same description, with one axis more in front."""
    axes, is_complex = divmod(int(rows[0, 0]), 2)
    numbers = rows[:, 1 + axes:].copy()
    return (numbers.view(np.complex128) if is_complex else numbers).reshape(len(rows), *map(int, rows[0, 1:1 + axes]))


def value_in(row: Numbers, layout: Layout) -> Any:
    return layout.unpacked(row[1:]) if row[0] == LIKE_STATE else values_in(row[None])[0]


def times_and_values(emitted: Numbers, layout: Layout) -> tuple[Numbers, Any]:
    """Splits the library's list "emitted". The values are one array if all rows have the same shape, and otherwise a list."""
    if emitted.size == 0:
        return np.empty(0), np.empty(0)
    width = 2 + int(emitted[1])
    if emitted.size % width == 0 and emitted[2] != LIKE_STATE:
        table = emitted.reshape(-1, width)
        description = table[:, 1:3 + int(emitted[2]) // 2]
        if (description == description[0]).all():
            return table[:, 0].copy(), values_in(table[:, 2:])
    times, values, at = [], [], 0
    while at < emitted.size:
        end = at + 2 + int(emitted[at + 1])
        times.append(emitted[at])
        values.append(value_in(emitted[at + 2:end], layout))
        at = end
    return np.array(times), values
