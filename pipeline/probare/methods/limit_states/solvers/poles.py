"""Find where a margin falls to minus infinity and comes back positive, because a divisor passes through zero.

Past such a pole a member that has corroded through, or has buckled, seems safe again. The search looks only
at the margin's values along rays, so it also finds a divisor that lies in another block.
"""

import numpy as np
from scipy import special

from probare.methods.limit_states.solvers.design_point import DesignPoint, gradients
from probare.methods.limit_states.solvers.standard_space import StandardLimitState
from probare.numerics.arrays import Array

# A ray that meets a pole obliquely does so far out, and is then turned towards it.
_RADII = np.linspace(0, 16, 129)
_TURNS = 3
_FARTHEST = 8.0
_MOST_AXES = _MOST_SUSPECTS = 16
_ZOOMS, _PARTS = 5, 64
# Distances before a pole at which the margin must fall ever faster, and one past it.
_APPROACH = np.array([-1e-6, -1e-7, -1e-8, 1e-8])
# The slopes at these two distances before a pole differ by its own slope alone.
_BEFORE = np.array([1e-3, 1e-2])
_DRAWS = 2000
# A smaller share of the failure probability is lost in the scatter of its estimate.
MATERIAL_SHARE = 0.02


def nearest_pole(margin: StandardLimitState) -> DesignPoint | None:
    """Return the likeliest point of a pole, if one is near enough to matter."""
    with np.errstate(all="ignore"):
        slopes = np.nan_to_num(gradients(margin, np.zeros((margin.dimension, 1))))
        axes = np.eye(margin.dimension)[:, np.argsort(-np.abs(slopes[:, 0]), kind="stable")[:_MOST_AXES]]
        pole = _first_pole(margin, np.hstack([slopes, axes, -axes]))
        for _ in range(_TURNS if pole else 0):
            assert pole
            near, far = gradients(margin, np.outer(pole.normal, _BEFORE - pole.beta)).T
            turned = _first_pole(margin, (near - far)[:, None])
            pole = turned if turned and turned.beta < pole.beta else pole
    return pole if pole and pole.beta < _FARTHEST else None


def draws_past(pole: DesignPoint, random: np.random.Generator) -> tuple[Array, float]:
    """Draw points from the half-space past a pole, and give its probability."""
    mass, points = float(special.ndtr(-pole.beta)), random.standard_normal((len(pole.normal), _DRAWS))
    depths = special.ndtri(mass * (1 - random.random(_DRAWS)))
    return points + np.outer(pole.normal, depths - np.sum(pole.normal[:, None] * points, axis=0)), mass


def _first_pole(margin: StandardLimitState, normals: Array) -> DesignPoint | None:
    """Search the rays that run against these columns."""
    normals = normals / np.sqrt(np.sum(normals**2, axis=0))
    normals = normals[:, np.isfinite(normals).all(axis=0)]
    values = _along(margin, normals, np.tile(_RADII, (normals.shape[1], 1)))
    # At a pole one step goes up, and its neighbours go down more steeply than those beyond them.
    bulges = -np.diff(np.pad(np.diff(values), ((0, 0), (1, 1)), mode="edge"), 2)
    around = np.pad(bulges, ((0, 0), (1, 1)), constant_values=-1)
    rays, cells = np.nonzero(
        (bulges > 1e-9 * np.abs(values[:, 1:])) & (around[:, :-2] < 0) & (around[:, 2:] < 0)
    )
    nearest = np.argsort(cells, kind="stable")[:_MOST_SUSPECTS]
    normals, radii, width = normals[:, rays[nearest]], _RADII[cells[nearest]], _RADII[1]
    for _ in range(_ZOOMS):
        width /= _PARTS
        steps = np.diff(_along(margin, normals, radii[:, None] + width * np.arange(_PARTS + 1)))
        radii = radii + width * np.nan_to_num(steps, nan=-np.inf).argmax(axis=1)
    far, near, nearer, past = _along(margin, normals, radii[:, None] + _APPROACH).T
    found = np.flatnonzero((nearer < 0) & (past >= 0) & (near - nearer > 2 * np.abs(far - near)))
    return DesignPoint(float(radii[found[0]]), normals[:, found[0]]) if found.size else None


def _along(margin: StandardLimitState, normals: Array, radii: Array) -> Array:
    """Evaluate the margin at a row of radii on each ray."""
    points = -normals[:, :, None] * radii
    return margin(points.reshape(margin.dimension, radii.size)).reshape(radii.shape)
