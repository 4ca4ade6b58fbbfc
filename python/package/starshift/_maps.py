"""Applying the maps that `fit` gives."""

from itertools import combinations_with_replacement, count, islice

import numpy as np

from ._numbers import Array

# The columns of a result that describe such a map.
MAP_COLUMNS: tuple[str, ...] = ("matrix", "origin", "unit", "coefficients")


def mapped(points: Array, fitted: dict[str, Array]) -> Array:
    """The images of points under a homogeneous matrix, or else under polynomials in their normalized coordinates."""
    if "matrix" in fitted:
        images = points @ fitted["matrix"][:, :-1].T + fitted["matrix"][:, -1]
        return np.asarray(images[:, :-1] / images[:, -1:])
    normalized, coefficients = (points - fitted["origin"]) / fitted["unit"], fitted["coefficients"]
    monomials = (axes for degree in count() for axes in combinations_with_replacement(range(points.shape[1]), degree))
    values = [normalized[:, list(axes)].prod(axis=1) for axes in islice(monomials, coefficients.shape[1])]
    return np.asarray(np.column_stack(values) @ coefficients.T)


def matrix_of(fitted: dict[str, Array]) -> Array:
    if "matrix" not in fitted:
        raise ValueError("a polynomial has no matrix: use `apply`, or `polynomial`")
    return fitted["matrix"]
