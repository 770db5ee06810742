"""Run every benchmark, each in a process of its own, and print its figures as Markdown."""

import subprocess
import sys
from pathlib import Path

if __name__ == "__main__":
    for script, *arguments in (
        ["reports.py"],
        ["preview.py"],
        ["pages.py"],
        ["records.py", "--long"],
        ["schedules.py"],
        ["sampling.py"],
        ["fatigue.py"],
        ["cracks.py"],
        ["spectral.py"],
        ["systems.py"],
        ["accuracy.py"],
        ["calibration.py"],
    ):
        print(f"\n## {script}\n", flush=True)
        subprocess.run([sys.executable, Path(__file__).with_name(script), *arguments], check=True)
