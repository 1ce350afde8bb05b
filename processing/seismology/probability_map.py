"""A smooth density of a location's samples, for the map and the depth sections."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

CELL_LIMITS = (8, 512)
# The window leaves out this share at each side, so that a stray sample cannot shrink the picture.
STRAYS = 0.002
MARGIN = 0.12
# The window of samples that do not vary, as at a fixed depth.
LEAST_SPAN_KM = 0.001
# The widths of kernel that are tried, as shares of the window.
WIDTHS = 0.006 * 1.35 ** np.arange(8)


@dataclass(frozen=True, eq=False)
class DensityGrid:
    """`values[row, column]` is at `y_km[row]`, `x_km[column]`, the centre of a cell."""

    x_km: NDArray[np.float64]
    y_km: NDArray[np.float64]
    extent_km: tuple[float, float, float, float]  # outer edges: least x, most x, least y, most y
    values: NDArray[np.float64]  # 1 at the peak
    level_68: float  # the contour that encloses 68% of the samples
    level_95: float


def density_grid(x_km: ArrayLike, y_km: ArrayLike, cells: int = 64) -> DensityGrid:
    """A Gaussian kernel estimate, whose width best predicts each sample from the others.

    A width taken from the samples' overall spread would merge separate lobes and fatten ridges.
    """
    x, y = np.asarray(x_km, dtype=float), np.asarray(y_km, dtype=float)
    if x.ndim != 1 or x.shape != y.shape or not len(x) or not np.isfinite([x, y]).all():
        raise ValueError("A density needs as many finite x as y, and at least one of each.")
    if not CELL_LIMITS[0] <= cells <= CELL_LIMITS[1]:
        raise ValueError(f"A density grid has {CELL_LIMITS[0]} to {CELL_LIMITS[1]} cells a side.")
    x_edges, y_edges = _edges(x, cells), _edges(y, cells)
    counts = np.histogram2d(y, x, bins=(y_edges, x_edges))[0]
    values, held_out = max(
        (_smoothed(counts, max(width * cells, 0.4)) for width in WIDTHS),
        key=lambda both: _predictive_score(counts, both[1]),
    )
    # Each sample raises the density at its own place, which would draw the contours too tight.
    level_68, level_95 = _levels(counts, held_out, len(x)) / values.max()
    return DensityGrid(
        x_km=(x_edges[1:] + x_edges[:-1]) / 2,
        y_km=(y_edges[1:] + y_edges[:-1]) / 2,
        extent_km=(float(x_edges[0]), float(x_edges[-1]), float(y_edges[0]), float(y_edges[-1])),
        values=values / values.max(),
        level_68=float(level_68),
        level_95=float(level_95),
    )


def _edges(samples: NDArray[np.float64], cells: int) -> NDArray[np.float64]:
    low, high = np.quantile(samples, [STRAYS, 1 - STRAYS])
    half = max(high - low, LEAST_SPAN_KM) * (0.5 + MARGIN)
    return (low + high) / 2 + np.linspace(-half, half, cells + 1)


def _smoothed(
    counts: NDArray[np.float64], width_cells: float
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """The smoothed counts, and the same without one sample of each cell's own."""
    steps = np.arange(len(counts))
    bell = np.exp(-np.minimum(0.5 * (steps / width_cells) ** 2, 100))
    bell /= 2 * bell.sum() - 1
    spread = bell[np.abs(steps[:, None] - steps)]
    values = spread @ counts @ spread
    return values, np.maximum(values - bell[0] ** 2, 0)


def _predictive_score(counts: NDArray[np.float64], held_out: NDArray[np.float64]) -> float:
    """The leave-one-out log-likelihood, on a floor so that lone samples do not decide it."""
    filled = counts > 0
    return float(counts[filled] @ np.log(held_out[filled] + 0.01 * counts.mean()))


def _levels(
    counts: NDArray[np.float64], heights: NDArray[np.float64], samples: int
) -> NDArray[np.float64]:
    filled = counts > 0
    order = np.argsort(-heights[filled])
    enclosed = counts[filled][order].cumsum() / samples
    return heights[filled][order].take(enclosed.searchsorted([0.68, 0.95]), mode="clip")
