"""Rainflow counting and long CSV records, against pyLife and pandas: python benchmarks/records.py [--long]"""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from timing import HEAD, PROBARE, medians, process, row

SAMPLES = 10_000_000
SPEC = """format: 1
report: {title: A long synthetic record}
loads:
  gauge: {method: cycles, data: record.csv, stress: Stress (MPa)}
"""
# With a block that takes the cycles, the cache stores them too.
DAMAGE = """statistics:
  weld: {method: sn_curve, form: en1993, category: 71 MPa}
durability:
  damage: {method: miner, curve: weld, spectrum: gauge}
"""
PEER = """
import sys, pandas
from pylife.stress import rainflow
recorder = rainflow.LoopValueRecorder()
rainflow.FourPointDetector(recorder=recorder).process(pandas.read_csv(sys.argv[1])["Stress (MPa)"].to_numpy())
print((abs(recorder.values_to - recorder.values_from) ** 3).sum())
"""


def signals(seed: int = 0) -> dict[str, np.ndarray]:
    from scipy.signal import butter, lfilter

    noise = np.random.default_rng(seed).normal(0, 50, SAMPLES)
    return {"white noise": noise, "low-pass noise": lfilter(*butter(2, 0.1), noise)}


def write_record(folder: Path, rows: int) -> None:
    import polars

    (folder / "spec.yaml").write_text(SPEC)
    with (folder / "record.csv").open("wb") as stream:
        for part, start in enumerate(range(0, rows, SAMPLES)):
            columns = {
                "Time (s)": np.arange(start, start + SAMPLES) / 1000,
                "Stress (MPa)": signals(part)["white noise"],
            }
            polars.DataFrame(columns).write_csv(stream, include_header=not part, float_precision=4)


def generated(folder: Path, rows: int) -> list[object]:
    """In another process, since a child's peak memory starts at its parent's."""
    subprocess.run([sys.executable, __file__, "--write", folder, str(rows)], check=True)
    return [PROBARE, "build", folder / "spec.yaml", "-o", folder / "out"]


def whole_process(long: bool) -> list[str]:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        build = generated(folder, SAMPLES)
        memory = []

        def cold(spec: str = SPEC) -> None:
            (folder / "spec.yaml").write_text(spec)
            # An empty cache each time, which the build fills as it would for a user.
            with tempfile.TemporaryDirectory() as cache:
                memory.append(process([*build, "--no-pdf"], PROBARE_CACHE=cache))

        further, ours, peer = medians(
            lambda: cold(SPEC + DAMAGE),
            cold,
            lambda: process([sys.executable, "-c", PEER, folder / "record.csv"]),
            rounds=9,
        )
        print(row("CSV of 10⁷ rows to results, whole process", ours, peer, "pandas with pyLife", 0.7))
        process([*build, "--no-cache"])
        size = (folder / "out/report.pdf").stat().st_size
        notes = [f"At 10⁷ rows the peak memory is {max(memory):.0f} MB and the PDF has {size / 1e3:.0f} kB."]
        notes.append(f"Going on to a Miner sum, which also caches the cycles, takes {further:.3g} s in all.")
        if long:
            generated(folder, 10 * SAMPLES)
            (longer,) = medians(cold, rounds=1)
            notes.append(
                f"10⁸ rows take {longer:.3g} s, {longer / ours:.1f} times as long, and {max(memory):.0f} MB."
            )
    return notes


def aligned(record: bytes) -> bytes:
    return b"".join(b"%12b%14b\n" % tuple(line.split(b",")) for line in record.splitlines())


def other_forms() -> None:
    """The same rows as a logger writes them, each against the plain CSV."""
    with tempfile.TemporaryDirectory() as scratch:
        plain, other = Path(scratch, "plain"), Path(scratch, "other")
        plain.mkdir()
        build = [*generated(plain, SAMPLES), "--no-pdf", "--no-cache"]
        other.mkdir()
        (other / "spec.yaml").write_text(SPEC)
        build_other = [PROBARE, "build", other / "spec.yaml", *build[3:]]
        record = (plain / "record.csv").read_bytes()
        forms = {
            "separated by spaces": lambda: record.replace(b",", b" "),
            "aligned in columns": lambda: aligned(record),
            "with a preamble and a closing line": lambda: (
                b"Synthetic\nRate:,1000\n%b\nEnd of the record\n" % record
            ),
        }
        for name, content in forms.items():
            (other / "record.csv").write_bytes(content())
            ours, peer = medians(lambda: process(build_other), lambda: process(build), rounds=3)
            print(row(f"10⁷ rows {name}, whole process", ours, peer, "plain CSV", 2))


def counting() -> None:
    from pylife.stress import rainflow as pylife

    from probare.methods.fatigue.loading.rainflow import rainflow

    for name, signal in signals().items():
        ours, peer = medians(
            lambda signal=signal: rainflow(signal),
            lambda signal=signal: pylife.FourPointDetector(recorder=pylife.LoopValueRecorder()).process(
                signal
            ),
        )
        print(row(f"Rainflow, 10⁷ samples of {name}", ours, peer, "pyLife four-point", 0.7))


def main() -> None:
    print(HEAD)
    notes = whole_process("--long" in sys.argv)
    other_forms()
    counting()
    print("", *notes, sep="\n")


if __name__ == "__main__":
    if "--write" in sys.argv:
        write_record(Path(sys.argv[2]), int(sys.argv[3]))
    else:
        main()
