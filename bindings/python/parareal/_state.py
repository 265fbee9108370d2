"""Converts a user's states to the flat doubles that the kernel works on, and back."""

from collections.abc import Mapping, Sequence
from typing import Any, Union

import numpy as np
from numpy.typing import NDArray

from ._errors import InputError

Array = NDArray[Any]
Numbers = NDArray[np.float64]
State = Any  # An array, or a tuple or a dict of arrays.


class ArrayLayout:
    """A state that is one array. A complex number takes two doubles."""

    def __init__(self, initial: State, name: str = "the state") -> None:
        if isinstance(initial, np.ma.MaskedArray):
            raise InputError("a masked array would lose its mask; pass its values")
        start = np.asarray(initial)
        if start.dtype.kind not in "biufc":
            raise InputError(f"the initial state must be an array of real or complex numbers, or a tuple or dict of such arrays, not of {start.dtype}")
        self.name, self.shape = name, start.shape
        self.stored: np.dtype[Any] = np.dtype(np.complex128 if start.dtype.kind == "c" else np.float64)
        self.dtype = start.dtype if start.dtype.char in "fF" else self.stored
        self.is_stacked = isinstance(initial, tuple)  # The first axis counts the parts of a tuple.
        self.size = start.size * self.stored.itemsize // 8

    def packed(self, state: State) -> Numbers:
        array = np.asarray(state)
        if array.dtype.kind not in "biufc":
            raise TypeError(f"a solver must return the new state, not {type(state).__name__}")
        if isinstance(state, np.ma.MaskedArray) and state.mask.any():
            raise ValueError("a solver returned masked values, as numpy.ma does where a result is not defined")
        if array.shape != self.shape and (array.size != 1 or self.shape not in ((), (1,))):
            raise ValueError(f"a solver returned the shape {array.shape}, but {self.name} has {self.shape}")
        if array.dtype.kind == "c" and self.stored.kind != "c":
            raise TypeError("a solver returned complex numbers, but the initial state is real; make that complex")
        return np.ascontiguousarray(array, dtype=self.stored).reshape(-1).view(np.float64)

    def unpacked(self, numbers: Numbers) -> State:
        """Returns a copy, which the user may change or keep."""
        return numbers.view(self.stored).reshape(self.shape).astype(self.dtype)

    def tolerances(self, given: Any) -> Numbers:
        """Returns one tolerance for each double. The two parts of a complex number share theirs."""
        if self.is_stacked and isinstance(given, (tuple, list)):
            if len(given) != self.shape[0]:
                raise InputError(f"there are {len(given)} tolerances for the {self.shape[0]} parts of {self.name}; give one number or array for each")
            part = ArrayLayout(np.empty(self.shape[1:], self.stored), f"each part of {self.name}")
            return np.concatenate([np.empty(0), *map(part.tolerances, given)])
        if is_composite(given) or np.asarray(given).dtype.kind not in "iuf":
            raise InputError(f"the tolerance for {self.name} must be a real number or an array of them")
        try:
            each = np.broadcast_to(np.asarray(given, dtype=np.float64), self.shape)
        except ValueError:
            raise InputError(f"the tolerance has the shape {np.shape(given)}, which does not broadcast to {self.shape}, the shape of {self.name}") from None
        return np.repeat(each, self.stored.itemsize // 8)


class CompositeLayout:
    """A state that is a tuple or a dict of other states, which are packed one after another."""

    def __init__(self, initial: State) -> None:
        self.kind = dict if isinstance(initial, Mapping) else type(initial)
        self.parts = {key: layout_of(initial[key], f"its part {key!r}") for key in keys_of(initial)}
        self.size: int = sum(part.size for part in self.parts.values())

    def fits(self, value: Any) -> bool:
        """Whether a value has the state's own keys, or its number of parts."""
        return isinstance(value, Mapping if self.kind is dict else (tuple, list)) and set(keys_of(value)) == set(self.parts)

    def packed(self, state: State) -> Numbers:
        if not self.fits(state):
            raise TypeError(f"a solver must return {self._description()}, as the initial state is")
        return np.concatenate([np.empty(0), *(part.packed(state[key]) for key, part in self.parts.items())])

    def unpacked(self, numbers: Numbers) -> State:
        pieces = np.split(numbers, np.cumsum([part.size for part in self.parts.values()]))
        values = [part.unpacked(piece) for part, piece in zip(self.parts.values(), pieces)]
        return dict(zip(self.parts, values)) if self.kind is dict else getattr(self.kind, "_make", tuple)(values)

    def tolerances(self, given: Any) -> Numbers:
        same = isinstance(given, (int, float, np.number))
        if not same and not self.fits(given):
            raise InputError(f"the tolerance must be one number, or {self._description()}, as the state is")
        return np.concatenate([np.empty(0), *(part.tolerances(given if same else given[key]) for key, part in self.parts.items())])

    def _description(self) -> str:
        return f"a dict with the keys {list(self.parts)}" if self.kind is dict else f"a tuple of {len(self.parts)} parts"


Layout = Union[ArrayLayout, CompositeLayout]


def keys_of(value: Union[Mapping[Any, Any], Sequence[Any]]) -> list[Any]:
    return list(value) if isinstance(value, Mapping) else list(range(len(value)))


def is_composite(value: Any) -> bool:
    """Whether a value is a dict, or a tuple that is not one array. A tuple whose parts all have one shape is an array, as it is for NumPy."""
    if not isinstance(value, tuple):
        return isinstance(value, Mapping)
    return any(map(is_composite, value)) or len({np.shape(part) for part in value}) > 1


def layout_of(initial: State, name: str = "the state") -> Layout:
    return CompositeLayout(initial) if is_composite(initial) else ArrayLayout(initial, name)
