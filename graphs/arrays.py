"""Turns what a caller passes into NumPy arrays of the few types that a graph stores."""

from typing import Any

import numpy as np

from ..errors import GraphError
from .csr import fits

PROJECTED_ADVICE = "use the graph as it was before projecting, or convert it to EPSG:4326"


def frozen(array: np.ndarray) -> np.ndarray:
    array.flags.writeable = False
    return array


def as_vector(values: Any, what: str) -> np.ndarray:
    """A one-dimensional array, which may share memory with `values`."""
    if isinstance(values, np.ma.MaskedArray) and np.ma.is_masked(values):
        raise GraphError(f"the {what} have masked entries")
    if _has_gaps(values):
        raise GraphError(f"some of the {what} are missing")
    try:
        array = np.asarray(values)
        if array.dtype == object and array.ndim == 1:
            array = np.array(array.tolist())
    except (TypeError, ValueError) as error:
        raise GraphError(f"the {what} must be a sequence of numbers: {error}") from None
    if array.ndim != 1:
        raise GraphError(f"the {what} must be one-dimensional, not of shape {array.shape}")
    return array


def _has_gaps(values: Any) -> bool:
    """NumPy would hide the nulls of a pandas, polars or pyarrow column as NaN."""
    if hasattr(getattr(values, "dtype", None), "na_value"):
        return bool(values.isna().any())
    nulls = getattr(values, "null_count", 0)
    nulls = nulls() if callable(nulls) else nulls
    return isinstance(nulls, int) and nulls > 0


def as_integers(values: Any, what: str) -> np.ndarray:
    """Native int32 or int64 values, which may share memory with `values`."""
    array = as_vector(values, what)
    if len(array) and array.dtype.kind not in "iub":
        raise GraphError(f"the {what} must be integers, not {array.dtype}")
    if np.can_cast(array.dtype, np.int32) or not len(array):
        return array.astype(np.int32, copy=False)
    if array.dtype.kind == "u" and not fits(array, np.int64):
        raise GraphError(f"the {what} must fit in a signed 64-bit integer; {array.max()} does not")
    return array.astype(np.int64, copy=False)


def as_numbers(values: Any, what: str) -> np.ndarray:
    """Native 32- or 64-bit integers or floats, which may share memory with `values`."""
    array = as_vector(values, what)
    if array.dtype.kind in "iub" or not (len(array) or isinstance(values, np.ndarray)):
        return as_integers(array, what)
    if array.dtype.kind == "f":
        # NumPy turns a list of integers into floats when one of them needs the 64th bit.
        if isinstance(values, list | tuple) and all(isinstance(value, int) for value in values):
            raise GraphError(f"the {what} must fit in a signed 64-bit integer")
        return array.astype(np.float32 if array.dtype.itemsize <= 4 else np.float64, copy=False)
    if array.dtype.kind in "SUT" and len(array):
        raise _strings_error(values, what)
    if array.dtype == object:
        return _objects_as_floats(array, what)
    raise GraphError(f"the {what} must be integers or floats, not {array.dtype}")


def _strings_error(values: Any, what: str) -> GraphError:
    """NumPy turns all of a list into strings if one is, so this looks at the values as given."""
    given = enumerate(np.asarray(values, object).tolist())
    index, text = next((at, value) for at, value in given if isinstance(value, str | bytes))
    return GraphError(
        f"the {what} must be numbers, not strings: entry {index} is {text!r}; convert them first, "
        "as with float or pandas.to_numeric"
    )


def _objects_as_floats(array: np.ndarray, what: str) -> np.ndarray:
    """Fractions and decimals become floats; None and oversized integers are refused."""
    for index, value in enumerate(array):
        if isinstance(value, str | bytes):
            raise _strings_error(array, what)
        oversized = isinstance(value, int) and not -(2**63) <= value < 2**63
        if oversized or not hasattr(value, "__float__"):
            raise GraphError(f"the {what} must be 64-bit numbers, but entry {index} is {value!r}")
    return array.astype(np.float64)


def as_coords(values: Any, num_vertices: int) -> np.ndarray:
    """Read-only latitudes and longitudes in degrees, which may share memory with `values`."""
    try:
        coords = np.require(np.asarray(values, np.float64), None, ["C", "A"]).view()
    except (TypeError, ValueError) as error:
        raise GraphError(f"coords must be a file or an array of numbers: {error}") from None
    if coords.shape != (num_vertices, 2):
        raise GraphError(
            f"coords must have the shape ({num_vertices}, 2), a latitude and a longitude for "
            f"each vertex, not {coords.shape}"
        )
    valid = are_degrees(coords)
    if not valid.all():
        row = int(valid.argmin())
        cause = ""
        if np.abs(coords[row]).max() > 360:
            cause = f"; if the map is projected, {PROJECTED_ADVICE}"
        elif are_degrees(coords[:, ::-1]).all():
            cause = "; the latitude must come first"
        raise GraphError(
            f"row {row} of the coordinates, {tuple(coords[row].tolist())}, is not a latitude and "
            f"a longitude in degrees{cause}"
        )
    return frozen(coords)


def are_degrees(coords: np.ndarray) -> np.ndarray:
    return (np.abs(coords[:, 0]) <= 90) & (np.abs(coords[:, 1]) <= 360)
