"""Start-up, a cold build and an unchanged rebuild: python benchmarks/reports.py [SPEC] [--release FOLDER]

FOLDER holds the source of release 1.0.0. Without it, the release is taken from this clone's history.
"""

import argparse
import compileall
import io
import json
import shutil
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

from timing import HEAD, PROBARE, ROOT, medians, process, row

WEASYPRINT = (
    "import sys, weasyprint; weasyprint.HTML(sys.argv[1]).write_pdf(sys.argv[2], pdf_variant='pdf/a-3b')"
)
RELEASE = "7dd2cce"


def cold(command: list[object], **environment: str) -> None:
    with tempfile.TemporaryDirectory() as cache:
        process(command, PROBARE_CACHE=cache, **environment)


def unpacked_release(scratch: Path) -> Path | None:
    archive = subprocess.run(["git", "-C", ROOT, "archive", RELEASE], stdout=subprocess.PIPE)
    if archive.returncode:
        return None
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(scratch / "source", filter="data")
    return scratch / "source"


def beside_release(source: Path | None) -> None:
    """Build the release's own truss by each of the two, with the libraries that are installed here."""
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        if not (source := source or unpacked_release(scratch)):
            print(f"Commit {RELEASE} is not in this clone; give its source with --release.", file=sys.stderr)
            return
        package = scratch / "release/probare"
        for part, place in (("pipeline/probare", ""), ("templates", "templates"), ("specs", "examples")):
            shutil.copytree(source / part, package / place)
        compileall.compile_dir(package, quiet=1)
        build = [sys.executable, "-P", "-m", "probare", "build", package / "examples/truss/truss.yaml", "-o"]
        ours, theirs = medians(
            lambda: cold([*build, scratch / "ours"]),
            lambda: cold([*build, scratch / "theirs"], PYTHONPATH=str(package.parent)),
        )
        version = json.loads((scratch / "theirs/inputs.json").read_bytes())["versions"]["probare"]
    print(row("Cold build of the truss", ours, theirs, f"release {version}", 0.7))


def main(spec: Path) -> None:
    print(HEAD)
    ours, peer = medians(
        lambda: process([PROBARE, "--help"]),
        lambda: process([sys.executable, "-c", "import typer"]),
        rounds=15,
    )
    print(row("`probare --help`", ours, peer, "Python importing typer", 3))
    with tempfile.TemporaryDirectory() as scratch:
        out = Path(scratch, "out")
        build = [PROBARE, "build", spec, "-o", out]
        first, alone, again = medians(
            lambda: cold(build),
            lambda: process(
                [sys.executable, "-c", WEASYPRINT, out / "report.html", Path(scratch, "alone.pdf")]
            ),
            lambda: process(build, PROBARE_CACHE=f"{scratch}/cache"),
        )
    print(row(f"Cold build of `{spec.stem}`", first, alone, "WeasyPrint on the same HTML", 1.32))
    print(row("Unchanged rebuild", again, first, "the cold build", 0.15))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("spec", nargs="?", type=Path, default=ROOT / "specs/pipe-joint/pipe-joint.yaml")
    parser.add_argument("--release", type=Path, metavar="FOLDER")
    given = parser.parse_args()
    main(given.spec)
    beside_release(given.release)
