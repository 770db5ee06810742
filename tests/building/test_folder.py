"""The output folder changes all at once or not at all, and loses none of the user's files."""

import errno
import json
import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from probare import CalculationError
from probare.building import folder as folders
from probare.building.folder import publish, with_manifest
from support import contents

OLD = with_manifest({"results.json": b"old", "loads/a.json": b"old", "checks/gone.json": b"old"})
NEW = with_manifest({"results.json": b"new", "loads/a.json": b"new", "loads/b.json": b"new"})
MINE = {"notes.txt": b"mine", "loads/sketch.png": b"mine"}


@pytest.fixture
def out(tmp_path):
    publish(tmp_path / "out", OLD)
    for name, content in MINE.items():
        (tmp_path / "out" / name).write_bytes(content)
    return tmp_path / "out"


@pytest.mark.parametrize("can_swap", [True, False])
def test_ours_are_replaced_and_the_users_stay(out, monkeypatch, can_swap):
    if not can_swap:
        monkeypatch.setattr(folders, "_exchange", lambda first, second: False)
    inode = out.stat().st_ino
    assert publish(out, NEW) == []
    assert contents(out) == NEW | MINE
    assert out.stat().st_ino == inode
    assert [path.name for path in out.parent.iterdir()] == ["out"]


def test_an_edited_file_is_kept(out):
    (out / "results.json").write_bytes(b"edited")
    (out / "checks/gone.json").write_bytes(b"edited too")
    (kept,) = publish(out, NEW)
    assert (kept.read_bytes(), (out / "checks/gone.json").read_bytes()) == (b"edited", b"edited too")


def test_another_programs_manifest_is_kept_and_removes_nothing(tmp_path):
    foreign = json.dumps({"outputs": {"a.txt": folders.sha256(b"a")}}).encode()
    (tmp_path / "manifest.json").write_bytes(foreign)
    (tmp_path / "a.txt").write_bytes(b"a")
    (kept,) = publish(tmp_path, NEW)
    assert (kept.read_bytes(), (tmp_path / "a.txt").exists()) == (foreign, True)


def test_a_manifest_cannot_reach_outside_its_folder(out):
    (out.parent / "precious").write_bytes(b"x")
    (out / "manifest.json").write_bytes(with_manifest({"../precious": b"x"})["manifest.json"])
    publish(out, NEW)
    assert (out.parent / "precious").exists()


def test_a_full_disk_changes_nothing(out, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(CalculationError, match="No space left"):
        publish(out, NEW)
    assert contents(out.parent) == {f"out/{name}": content for name, content in (OLD | MINE).items()}


STOPPED = """
import os, sys
from pathlib import Path
from probare.building.folder import publish
out, last, signal, new = Path(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3]), eval(sys.argv[4])
steps = iter(range(1000))
def stop(event, arguments):
    if event in ("os.rename", "os.remove", "os.link", "os.mkdir") and next(steps) == last:
        os.kill(os.getpid(), signal)
sys.addaudithook(stop)
publish(out, new)
"""


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot swap folders")
@pytest.mark.parametrize("stop", ["SIGKILL", "SIGINT"])
@pytest.mark.slow
def test_a_stop_at_any_step_leaves_a_whole_folder(out, stop):
    seen = []
    for step in range(0, 1000, 2):
        arguments = [out, step, int(getattr(signal, stop)), NEW]
        done = subprocess.run([sys.executable, "-c", STOPPED, *map(str, arguments)], capture_output=True)
        seen.append(contents(out))
        assert seen[-1] in (OLD | MINE, NEW | MINE)
        publish(out, OLD)
        if done.returncode == 0:
            break
    assert (seen[0], seen[-1]) == (OLD | MINE, NEW | MINE)
    assert [path.name for path in out.parent.iterdir()] == ["out"]


def test_builds_at_once_do_not_mix(out):
    with ThreadPoolExecutor(4) as pool:
        kept = list(pool.map(lambda files: publish(out, files), [OLD, NEW] * 8))
    assert contents(out) in (OLD | MINE, NEW | MINE)
    assert not any(kept)


def test_the_working_directory_can_be_the_output(out, monkeypatch):
    monkeypatch.chdir(out)
    publish(Path(), NEW)
    assert Path("results.json").read_bytes() == b"new"
