import os
import shutil
import subprocess
from collections.abc import Callable
from pathlib import Path

import pytest

REPOSITORY = Path(__file__).resolve().parents[2]


@pytest.fixture
def repository() -> Path:
    return REPOSITORY


@pytest.fixture
def command() -> Callable[..., str]:
    """Runs the `sufflex` that `python/develop` built, or else the one on the PATH."""
    built = Path(os.environ.get("CARGO_TARGET_DIR", REPOSITORY / "target"), "debug", "sufflex")
    program = built.resolve() if built.exists() else shutil.which("sufflex")
    assert program, "run python/develop first"

    def run(*arguments: object) -> str:
        words = [str(word) for word in (program, *arguments)]
        return subprocess.run(words, check=True, capture_output=True, text=True).stdout

    return run
