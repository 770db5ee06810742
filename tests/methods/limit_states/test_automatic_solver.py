"""A quick form of benchmarks/accuracy.py."""

import os
import runpy
import subprocess
import sys

import numpy as np
import pytest

from probare.formula import tree
from probare.formula.parser import parse_expression
from probare.methods.limit_states.branches import branches_of
from probare.worksheet.items import Table
from support import ROOT, outcome_of, write_spec

_CATALOGUE = runpy.run_path(str(ROOT / "benchmarks" / "problems.py"))
PROBLEMS = _CATALOGUE["PUBLIC"] | _CATALOGUE["HARD"]
HARD = ("12 modes", "10 modes in a product", "flat, 2 regions", "thin band", "1e-15", "1e-15, flat")


def work_of(name, seed=0, fields=""):
    return outcome_of(PROBLEMS[name].spec(seed, fields)).blocks[0].sheet


@pytest.mark.parametrize("name", [*_CATALOGUE["PUBLIC"], *HARD])
def test_within_five_per_cent_with_no_tuning(name):
    work = work_of(name)
    assert work.result.product.failure_probability == pytest.approx(PROBLEMS[name].probability, rel=0.05)
    assert work.result.outputs["converged"]
    assert all(min(item.shown, len(item.rows)) <= 15 for item in work.items if isinstance(item, Table))


@pytest.mark.slow
def test_the_interval_is_neither_too_narrow_nor_too_wide():
    scores = []
    for seed in range(60):
        name = ("RP22", "RP25", "RP53", "RP55", "RP110")[seed % 5]
        low, high = work_of(name, seed, "samples: 5000").result.product.interval
        scores.append((2 * PROBLEMS[name].probability - low - high) / (high - low) * 1.96)
    assert np.mean(np.abs(scores) < 1.96) >= 0.87
    assert 0.75 < np.std(scores) < 1.25


@pytest.mark.slow
def test_the_result_does_not_depend_on_the_threads_of_blas(tmp_path):
    path = write_spec(tmp_path, PROBLEMS["RP54"].spec(0, "correlation: [[x1, x2, 0.4]]"))
    command = [sys.executable, "-c", f"import probare; print(probare.calculate({str(path)!r}).to_json())"]
    first, second = (
        subprocess.check_output(command, env=os.environ | {"OPENBLAS_NUM_THREADS": threads})
        for threads in "12"
    )
    assert first == second


@pytest.mark.parametrize(
    ("expression", "branches"),
    [
        ("a - b", []),
        ("min(a, min(b, 2 - a), k)", ["a", "b", "2 - a"]),
        ("k - max(a, b) * max(k, 1)", ["k - a * max(k, 1)", "k - b * max(k, 1)"]),
        ("k - abs(a)", ["k - a", "k - (-a)"]),
        ("(k - a) * (k - b)", ["k - a", "k - b"]),
        ("where(a > k, b, 1)", ["b", "a - k"]),
    ],
)
def test_branches(expression, branches):
    assert [tree.written(node) for node in branches_of(parse_expression(expression), "ab")] == branches
