"""The files that a spec names: data, drawings and templates."""

import hashlib
import importlib
import io
import posixpath
import sys
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path, PureWindowsPath
from typing import BinaryIO, TypeAlias

from probare import library, limits
from probare.errors import InputError, Problem, Refusal, quoted, suggest


@dataclass(frozen=True)
class InputFile:
    """A file as it was when the spec was loaded. `name` is as the spec writes it."""

    name: str
    sha256: str
    size: int
    path: Path = field(compare=False)
    # Small files are kept, so what is hashed, calculated and attached is one and the same.
    content: bytes | None = field(compare=False, repr=False)
    modified: int = field(compare=False)

    @property
    def base_name(self) -> str:
        return self.name if self.name.startswith(library.PREFIX) else PureWindowsPath(self.name).name

    def open(self) -> BinaryIO:
        if self.content is not None:
            return io.BytesIO(self.content)
        self.confirm_unchanged()
        return self.path.open("rb")

    def read(self) -> bytes:
        with self.open() as stream:
            return stream.read()

    def confirm_unchanged(self) -> None:
        """For a large file, which is read from its path: call this after reading it."""
        if self.content is None and self.path.stat().st_mtime_ns != self.modified:
            raise Refusal(f"{quoted(self.name)} changed during the build", "build again once it is complete")


def snapshot(name: str, path: Path) -> InputFile:
    status = path.stat()
    if status.st_size <= limits.ATTACHMENT_BYTES:
        content = path.read_bytes()
        digest = hashlib.sha256(content).hexdigest()
        return InputFile(name, digest, len(content), path, content, status.st_mtime_ns)
    from concurrent.futures import ThreadPoolExecutor

    usual_turn = sys.getswitchinterval()
    # After each read the hashing thread waits a turn for the interpreter, by default longer than it works.
    sys.setswitchinterval(1e-4)
    try:
        with ThreadPoolExecutor(1) as pool:
            hashing = pool.submit(_hash_of_large, path)
            # A file this large is a long record, whose reader can load while another core hashes it.
            importlib.import_module("polars")
    finally:
        sys.setswitchinterval(usual_turn)
    return InputFile(name, hashing.result(), status.st_size, path, None, status.st_mtime_ns)


def _hash_of_large(path: Path) -> str:
    digest, buffer = hashlib.sha256(), memoryview(bytearray(1 << 22))
    with path.open("rb", buffering=0) as stream:
        while length := stream.readinto(buffer):
            digest.update(buffer[:length])
    return digest.hexdigest()


def spec_bytes(path: Path) -> bytes:
    """Read the spec, stopping one byte past the size limit so that a longer one can be refused."""
    try:
        with path.open("rb") as stream:
            return stream.read(limits.SPEC_BYTES + 1)
    except OSError as error:
        hint = "give the path of a YAML spec; probare init writes an example"
        raise InputError([Problem(str(path), None, "", f"cannot read it: {error.strerror}", hint)]) from None


Stamp: TypeAlias = tuple[int, int, int] | None


def stamp(path: Path) -> Stamp:
    """Return a value that changes whenever the file is saved."""
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size, status.st_ino


def beside(folder: str, name: str) -> str:
    """Turn a path that an included file writes into one relative to the spec."""
    is_absolute = PureWindowsPath(name).anchor or name.startswith(library.PREFIX)
    return posixpath.normpath(f"{folder}/{name}".replace("\\", "/")) if folder and not is_absolute else name


class Files:
    """Finds a spec's files: in its folder, or only in a given mapping from names to paths."""

    def __init__(self, source: Path | Mapping[str, Path]) -> None:
        self._source = source
        self.opened: dict[str, InputFile] = {}
        # Also those that are missing, which a watcher must wait for.
        self.sought: dict[Path, Stamp] = {}

    def get(self, name: str) -> InputFile:
        if name not in self.opened:
            path = self._locate(name)
            self.sought[path] = stamp(path)
            try:
                if not path.is_file():
                    beside = [other.name for other in path.parent.glob("*")] if path.parent.is_dir() else []
                    hint = (
                        suggest(path.name, beside, "files there")
                        or "a path is relative to the file that names it"
                    )
                    raise Refusal(f"there is no file {quoted(name)}", hint)
                self.opened[name] = snapshot(name, path)
            except OSError as error:
                raise Refusal(f"cannot read {quoted(name)}: {error.strerror}") from None
        return self.opened[name]

    def _locate(self, name: str) -> Path:
        if name.startswith(library.PREFIX):
            if name not in (shipped := library.shipped()):
                raise Refusal(f"Probare has no library {quoted(name)}", suggest(name, shipped, "libraries"))
            return shipped[name]
        if isinstance(self._source, Path):
            return self._source / name.replace("\\", "/")
        if name not in self._source:
            raise Refusal(f"the file {quoted(name)} is not among those supplied")
        return self._source[name]
