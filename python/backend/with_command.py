"""The build backend: maturin, which makes a wheel of the module, and then the command.

maturin puts a module or a program in a wheel, but not both. A Python entry point would start an
interpreter before each run, so the program itself is added to the wheel's scripts.
"""

import argparse
import base64
import hashlib
import json
import subprocess
import zipfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import maturin
from maturin import (
    build_sdist,
    get_requires_for_build_editable,
    get_requires_for_build_sdist,
    get_requires_for_build_wheel,
    prepare_metadata_for_build_editable,
    prepare_metadata_for_build_wheel,
)

__all__ = [
    "build_editable",
    "build_sdist",
    "build_wheel",
    "get_requires_for_build_editable",
    "get_requires_for_build_sdist",
    "get_requires_for_build_wheel",
    "prepare_metadata_for_build_editable",
    "prepare_metadata_for_build_wheel",
]

Settings = Mapping[str, Any] | None


def build_wheel(
    wheel_directory: str, config_settings: Settings = None, metadata_directory: str | None = None
) -> str:
    name: str = maturin.build_wheel(wheel_directory, config_settings, metadata_directory)
    add_script(Path(wheel_directory, name), build_command(config_settings))
    return name


def build_editable(
    wheel_directory: str, config_settings: Settings = None, metadata_directory: str | None = None
) -> str:
    name: str = maturin.build_editable(wheel_directory, config_settings, metadata_directory)
    add_script(Path(wheel_directory, name), build_command(config_settings))
    return name


def build_command(settings: Settings) -> Path:
    """Builds the program as maturin built the module, so that cargo reuses the library."""
    shared = argparse.ArgumentParser(add_help=False, allow_abbrev=False)
    shared.add_argument("--profile", default="release")
    shared.add_argument("--target")
    shared.add_argument("--target-dir")
    given, _ = shared.parse_known_args(maturin.get_maturin_pep517_args(settings))
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in vars(given).items() if value]
    # With the whole workspace chosen, the dependencies keep the features that the module gave them.
    command = ["cargo", "build", "--locked", "--workspace", "--bin=sufflex", *flags]
    messages = subprocess.run(
        [*command, "--message-format=json-render-diagnostics"],
        check=True,
        stdout=subprocess.PIPE,
        # Where there is no Rust, this has the one that maturin fetched.
        env=maturin._get_env(),
    ).stdout.splitlines()
    (program,) = filter(None, (json.loads(message).get("executable") for message in messages))
    return Path(program)


def add_script(wheel: Path, program: Path) -> None:
    """Writes `wheel` again with `program` among its scripts, and in its record of files."""
    with zipfile.ZipFile(wheel) as archive:
        files = [(entry, archive.read(entry)) for entry in archive.infolist()]
    files.sort(key=lambda file: file[0].filename.endswith(".dist-info/RECORD"))
    record, listed = files.pop()

    folder = record.filename.removesuffix(".dist-info/RECORD")
    script = zipfile.ZipInfo(f"{folder}.data/scripts/{program.name}", record.date_time)
    script.external_attr = 0o100755 << 16
    content = program.read_bytes()
    digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
    line = f"{script.filename},sha256={digest},{len(content)}\n".encode()

    with zipfile.ZipFile(wheel, "w") as archive:
        for entry, data in [(script, content), *files, (record, line + listed)]:
            archive.writestr(entry, data, zipfile.ZIP_DEFLATED)
