import gc
import os

import pytest
from hypothesis import settings
from hypothesis.internal.conjecture import providers

settings.register_profile("probare", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("probare")
# Hypothesis would also try the constants of whichever modules are loaded, so its examples would depend on the
# order of the tests.
providers._get_local_constants = providers.Constants

# An unexpected exception in a block should show its traceback here.
os.environ["PROBARE_DEBUG"] = "1"
# As the command does, for speed.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
gc.set_threshold(200_000, 10, 10)


def pytest_collection_finish():
    """What is loaded by now lives to the end, so the garbage collector need not look at it again."""
    gc.freeze()


@pytest.fixture(autouse=True)
def _small_guard(request, monkeypatch):
    """The plain draws that guard a solver would take most of a test's time, so only marked tests get them all."""
    from probare.methods.limit_states.solvers import budget

    if not request.node.get_closest_marker("full_guard"):
        monkeypatch.setattr(budget, "_GUARD_DRAWS", 300_000)


@pytest.fixture(autouse=True)
def _private_cache(tmp_path_factory, monkeypatch):
    monkeypatch.setenv("PROBARE_CACHE", str(tmp_path_factory.mktemp("cache")))
