"""Run plain Monte Carlo in batches on all cores.

Each batch has its own random numbers and they are counted in order, so the cores do not affect the result.
"""

import math
from collections.abc import Iterator

import numpy as np

from probare.methods.limit_states.solvers.estimates import Estimate, SamplingRun, counted, finished
from probare.methods.limit_states.solvers.standard_space import Effort, StandardLimitState, fails, stream
from probare.numerics.arrays import Array
from probare.numerics.cores import cores
from probare.numerics.threads import in_threads

_PURPOSE = 0
_PAIRS_IN_CACHE = 2**16
# A looser target would stop on so few failures that the stop itself biases the estimate.
_FEWEST_HITS = 100


def quick_normals(random: np.random.Generator, rows: int, columns: int) -> Array:
    """Draw standard normal numbers by Box and Muller, three times as fast as numpy's own method.

    Each pair takes 64 bits, 40 for the radius and 24 for the angle, and is worked in single precision.
    That leaves out only a tail of 10⁻¹², far beyond what plain sampling can see.
    """
    pairs = (rows * columns + 1) // 2
    out = np.empty(2 * pairs)
    for start in range(0, pairs, _PAIRS_IN_CACHE):
        end = min(start + _PAIRS_IN_CACHE, pairs)
        bits = random.bit_generator.random_raw(end - start)
        angles = (bits.astype(np.int32) & (2**24 - 1)).astype(np.float32)
        angles *= 2 * math.pi / 2**24
        bits >>= 24
        radii = bits.view(np.int64).astype(np.float32)
        radii += 0.5
        radii *= 2.0**-40
        np.log(radii, out=radii)
        radii *= -2
        np.sqrt(radii, out=radii)
        out[start:end] = radii * np.cos(angles)
        out[pairs + start : pairs + end] = radii * np.sin(angles)
    return out[: rows * columns].reshape(rows, columns)


def plain_batches(
    margin: StandardLimitState, seed: int, total: int, purpose: tuple[int, ...] = (_PURPOSE,)
) -> Iterator[tuple[int, Array, int]]:
    """Give the number of draws, the points that fail and the number of undefined values of each batch."""

    def count(batch: tuple[int, int]) -> tuple[int, Array, int]:
        index, size = batch
        points = quick_normals(stream(seed, *purpose, index), margin.dimension, size)
        values = margin(points)
        return size, points.compress(fails(values), axis=1), int(np.count_nonzero(np.isnan(values)))

    return in_threads(count, enumerate(margin.batches(total)), cores())


def sample_plainly(margin: StandardLimitState, effort: Effort, fewest: int = 0) -> SamplingRun:
    draws = hits = undefined = 0
    history: list[Estimate] = []
    for size, failures, without_value in plain_batches(margin, effort.seed, effort.most):
        draws, hits, undefined = draws + size, hits + failures.shape[1], undefined + without_value
        if not history or draws > 1.05 * history[-1].draws:
            history.append(counted(hits, draws))
        effort.progress(draws / effort.most)
        # Judged on the rarer outcome, so that β is accurate in both tails.
        rarer = min(hits, draws - hits)
        enough = rarer >= _FEWEST_HITS and draws >= fewest
        if not effort.exactly and enough and 1 / rarer - 1 / draws <= effort.target**2:
            break
    last = counted(hits, draws)
    converged = last.cov <= effort.target and hits >= _FEWEST_HITS
    return SamplingRun(finished(history, last), converged, undefined, undefined / draws)
