"""What the command puts off still works once it is needed."""

import subprocess
import sys

PROGRAM = """
import sys
from probare.cli.quick_start import put_off_imports
put_off_imports()

import numpy, scipy.special
print([name for name in ("numpy.f2py", "numpy.testing") if name in sys.modules])
numpy.testing.assert_equal(scipy.special.ndtr(0), 0.5)
"""


def test_a_part_of_numpy_is_loaded_when_it_is_used_and_not_before():
    assert subprocess.check_output([sys.executable, "-c", PROGRAM], text=True) == "[]\n"
