"""Lets pip build the module (PEP 517) with CMake and the system's libraries.

It needs nothing from a package index, so a plain `pip install` also works on a machine that reaches none.
Debian 12 has no backend for CMake that does. CMAKE_ARGS in the environment goes to CMake.
"""

import base64
import hashlib
import io
import os
import re
import shlex
import shutil
import subprocess
import sys
import sysconfig
import tarfile
import tempfile
import tomllib
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
VERSION = re.findall(r"project\(Rotascope VERSION ([0-9.]+)", (ROOT / "CMakeLists.txt").read_text("utf-8"))[0]
STEM = f"{PROJECT['name']}-{VERSION}"
PACKAGES_ADVICE = "On Debian 12, install the groups build and python of packages.txt, as ./dev python does."


def _metadata() -> str:
    lines = ["Metadata-Version: 2.1", f"Name: {PROJECT['name']}", f"Version: {VERSION}",
             f"Summary: {PROJECT['description']}", f"Requires-Python: {PROJECT['requires-python']}"]
    return "\n".join(lines + [f"Requires-Dist: {needed}" for needed in PROJECT["dependencies"]]) + "\n"


def _wheel_tag() -> str:
    python = f"cp{sys.version_info.major}{sys.version_info.minor}"
    return f"{python}-{python}{sys.abiflags}-{re.sub('[-.]', '_', sysconfig.get_platform())}"


def _cmake(*arguments: str | Path) -> None:
    if shutil.which("cmake") is None or subprocess.run(["cmake", *arguments]).returncode != 0:
        sys.exit(f"CMake is missing or has failed. {PACKAGES_ADVICE}")


def _built_files() -> dict[str, bytes]:
    # At the depth of build/, where ccache finds what ./dev has compiled.
    parent = ROOT if os.access(ROOT, os.W_OK) else None
    with tempfile.TemporaryDirectory(prefix="build-wheel-", dir=parent) as build:
        staged = Path(build) / "staged"
        generator = ["-G", "Ninja"] if shutil.which("ninja") else []
        _cmake("-S", ROOT, "-B", build, *generator, "-DROTASCOPE_WINDOW=OFF", "-DROTASCOPE_TESTS=OFF",
               "-DROTASCOPE_PYTHON=ON", "-DROTASCOPE_PYTHON_DESTINATION=.", f"-DPython_EXECUTABLE={sys.executable}",
               *shlex.split(os.environ.get("CMAKE_ARGS", "")))
        jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or str(len(os.sched_getaffinity(0)))
        _cmake("--build", build, "--target", "rotascope_python", "--parallel", jobs)
        _cmake("--install", build, "--component", "python", "--prefix", staged, "--strip")
        return {path.relative_to(staged).as_posix(): path.read_bytes() for path in sorted(staged.glob("*/*"))}


def prepare_metadata_for_build_wheel(metadata_directory: str, config_settings: object = None) -> str:
    folder = Path(metadata_directory) / f"{STEM}.dist-info"
    folder.mkdir()
    (folder / "METADATA").write_text(_metadata(), "utf-8")
    return folder.name


def build_wheel(wheel_directory: str, config_settings: object = None, metadata_directory: str | None = None) -> str:
    files = _built_files()
    files[f"{STEM}.dist-info/METADATA"] = _metadata().encode()
    files[f"{STEM}.dist-info/WHEEL"] = f"Wheel-Version: 1.0\nRoot-Is-Purelib: false\nTag: {_wheel_tag()}\n".encode()
    record = ""
    for name, content in files.items():
        digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
        record += f"{name},sha256={digest},{len(content)}\n"
    files[f"{STEM}.dist-info/RECORD"] = f"{record}{STEM}.dist-info/RECORD,,\n".encode()
    path = Path(wheel_directory) / f"{STEM}-{_wheel_tag()}.whl"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as wheel:
        for name, content in files.items():
            wheel.writestr(name, content)
    return path.name


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    path = Path(sdist_directory) / f"{STEM}.tar.gz"
    with tarfile.open(path, "w:gz") as archive:
        for name in ("CMakeLists.txt", "README.md", "packages.txt", "pyproject.toml", "app", "core"):
            archive.add(ROOT / name, f"{STEM}/{name}", filter=lambda item: None if "__pycache__" in item.name else item)
        metadata = _metadata().encode()
        entry = tarfile.TarInfo(f"{STEM}/PKG-INFO")
        entry.size = len(metadata)
        archive.addfile(entry, io.BytesIO(metadata))
    return path.name
