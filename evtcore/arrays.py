"""The array types that the library passes around, and its few operations on whole arrays."""

from collections.abc import Iterator
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Codes = NDArray[np.uint8]

# A decorator for public calls. A term that underflows is rightly 0, so it is no news even to a
# caller who has asked NumPy for every warning. Other faults are silenced only where expected.
quiet_underflow = np.errstate(under="ignore")

_CHUNK, _PIECE = 16_384, 12
_Scalar = TypeVar("_Scalar", bound=np.generic)


def frozen(array: NDArray[_Scalar]) -> NDArray[_Scalar]:
    """Make an array read-only, so that it can be shared."""
    array.setflags(write=False)
    return array


def read_only(array: NDArray[_Scalar]) -> NDArray[_Scalar]:
    """A read-only view, which leaves the array itself as its owner had it."""
    return frozen(array.view())


class ReadOnlyArrays:
    """Base of results whose arrays stay read-only, a flag that pickles and deep copies drop."""

    def __setstate__(self, state: dict[str, Any]) -> None:
        for name, value in state.items():
            self.__dict__[name] = read_only(value) if isinstance(value, np.ndarray) else value


def chunks(size: int, length: int = _CHUNK) -> Iterator[slice]:
    """Slices short enough for a chain of array operations to stay in the processor's cache."""
    for start in range(0, size, length):
        yield slice(start, min(start + length, size))


def accumulate(terms: Floats) -> Floats:
    """Turn terms into their running sums along the last axis, in place.

    `np.cumsum` adds one number at a time, and keeps other threads waiting. In a matrix whose
    columns are contiguous, whole columns are added instead: within short pieces, and then the
    total of the pieces before.
    """
    count = terms.shape[-1] // _PIECE
    if terms.ndim == 1 and terms.size > 2 and terms.dtype == float and terms.flags.c_contiguous:
        return _in_two_lanes(terms)
    if terms.ndim == 1 or count < 2:
        return np.add.accumulate(terms, axis=-1, out=terms)
    columns = terms.T
    pieces = columns[: count * _PIECE].reshape(count, _PIECE, -1)
    for j in range(1, _PIECE):
        pieces[:, j] += pieces[:, j - 1]
    totals = pieces[:-1, -1:]
    if totals.dtype == float and totals.strides[-1] == 8 and not totals.shape[-1] % 2:
        totals = totals.view(np.complex128)  # two samples in each addition
    pieces[1:] += np.cumsum(totals, axis=0).view(terms.dtype)
    rest = columns[count * _PIECE - 1 :]
    np.cumsum(rest, axis=0, out=rest)
    return terms


def _in_two_lanes(terms: Floats) -> Floats:
    """The running sums of a vector, in place.

    Read as complex numbers, the even and the odd terms are summed at once, in half the time.
    """
    size = terms.size
    pairs = terms[: size - size % 2].view(np.complex128)
    np.add.accumulate(pairs, out=pairs)
    if size % 2:
        terms[-1] += terms[-3]
    for stop in range(size, 1, -_CHUNK):  # backwards, so that each neighbour is still a half sum
        start = max(stop - _CHUNK, 1)
        terms[start:stop] = terms[start:stop] + terms[start - 1 : stop - 1]
    return terms
