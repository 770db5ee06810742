"""What the command puts off still works once it is needed."""

import subprocess
import sys

PROGRAM = """
import dataclasses, pickle, sys
from probare.cli.quick_start import put_off_imports
put_off_imports()

@dataclasses.dataclass(frozen=True, order=True, slots=True)
class Point:
    x: int

class Named(Point):
    pass

for _ in range(2):
    print(Named(1) == Named(1), Point(1) == Point(2), Point(1) < Point(2), len({Point(1), Point(1)}), Named(3))
try:
    Point(1).x = 2
except dataclasses.FrozenInstanceError:
    print("frozen", pickle.loads(pickle.dumps(Point(4))))

import numpy, scipy.special
print([name for name in ("numpy.f2py", "numpy.testing") if name in sys.modules])
numpy.testing.assert_equal(scipy.special.ndtr(0), 0.5)
"""


def test_dataclasses_and_numpy_behave_as_ever():
    printed = subprocess.check_output([sys.executable, "-c", PROGRAM], text=True)
    assert printed.splitlines() == [*["True False True 1 Named(x=3)"] * 2, "frozen Point(x=4)", "[]"]
