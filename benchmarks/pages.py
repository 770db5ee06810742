"""Long reports from synthetic specs, whole process with an empty cache: python benchmarks/pages.py [PAGES ...]"""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import pypdf
from timing import PROBARE

HEAD = """\
format: 1
include: ["probare:en1993-1-1"]
report: {{title: Synthetic members, number: SM-1, layout: {layout}}}
"""
MEMBER = {
    "parameters": "N_{n}: {{value: {force} kN, description: Design force in column {n}, source: Analysis}}",
    "loads": "crane_{n}: {{method: cycles, stress: {{values: [0, 62, 25, {peak}, -12, 0], unit: MPa}}}}",
    "design": "column_{n}: {{method: calculation, use: ec3_column, with: {{h: 240 mm, b: 240 mm, t_w: 10 mm, "
    "t_f: 17 mm, r: 21 mm, f_y: 345 MPa, N_Ed: = N_{n}, L_y: {length} m, L_z: {length} m}}}}",
    "durability": "toe_{n}: {{method: miner, curve: weld, spectrum: crane_{n}, repeats: 2e5}}",
    "checks": "fatigue_{n}: {{method: requirement, value: = toe_{n}.damage, at_most: 1}}",
}
WELD = "statistics:\n  weld: {method: sn_curve, form: en1993, edition: 2005, category: 90 MPa}\n"
PAGES_PER_MEMBER, ROWS_PER_PAGE = 4.7, 51


def members(pages: int) -> str:
    """Each member is checked for buckling and for fatigue, which takes formulas, tables and figures."""
    values = [
        {"n": n, "force": 900 + 3 * n, "peak": 80 + n / 10, "length": 3 + n / 100}
        for n in range(round(pages / PAGES_PER_MEMBER))
    ]
    return WELD + "".join(
        f"{stage}:\n" + "".join(f"  {line.format(**each)}\n" for each in values)
        for stage, line in MEMBER.items()
    )


def long_table(pages: int) -> str:
    """The table of parameters is one that is always printed whole."""
    rows = (
        f"  N_{n}: {{value: {300 + n / 8} kN, description: Force in member {n}, source: Load case {n % 40}}}\n"
        for n in range(pages * ROWS_PER_PAGE)
    )
    return f"parameters:\n{''.join(rows)}checks:\n  first: {{method: requirement, value: = N_0, at_most: 1 MN}}\n"


def spec(body: Callable[[int], str], pages: int, layout: str) -> str:
    return HEAD.format(layout=layout) + body(pages)


def peak_memory(command: list[str], **environment: str) -> float:
    """Run a command, and return the most MB that it and its children held together."""
    child, peak = subprocess.Popen(command, stdout=subprocess.DEVNULL, env=os.environ | environment), 0
    while child.poll() is None:
        listing = subprocess.check_output(["ps", "-A", "-o", "pid=,ppid=,rss="], text=True)
        rows = [list(map(int, line.split())) for line in listing.splitlines()]
        peak = max(peak, sum(kib for pid, parent, kib in rows if child.pid in (pid, parent)))
        time.sleep(0.2)
    if child.returncode:
        raise SystemExit(f"{command} failed")
    return peak * 1024 / 1e6


def measured(text: str) -> str:
    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch, "spec.yaml").write_text(text)
        start = time.perf_counter()
        memory = peak_memory(
            [PROBARE, "build", f"{scratch}/spec.yaml", "-o", f"{scratch}/out"],
            PROBARE_CACHE=f"{scratch}/cache",
        )
        seconds = time.perf_counter() - start
        pages = len(pypdf.PdfReader(f"{scratch}/out/report.pdf").pages)
    return f"{pages} | {seconds:.1f} | {seconds / pages:.3f} | {memory:.0f}"


def main(*lengths: int) -> None:
    print(
        "| Report | Pages | Time, s | Per page, s | Peak memory of all processes, MB |\n|---|---|---|---|---|"
    )
    for name, body, layout in (
        ("Formulas, tables and figures", members, "plain"),
        ("The same in the GOST frame", members, "gost"),
        ("One long table", long_table, "plain"),
    ):
        for pages in lengths or (30, 300):
            print(f"| {name} | {measured(spec(body, pages, layout))} |", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
