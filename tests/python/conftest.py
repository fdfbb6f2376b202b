import os
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture
def data():
    folder = Path(os.environ.get("ROTASCOPE_DATA", ROOT.parent / "shared" / "data"))
    if not (folder / "sfm").is_dir():
        (pytest.fail if "ROTASCOPE_REQUIRE_DATA" in os.environ else pytest.skip)("the public data sets are absent")
    return folder


@pytest.fixture
def inputs():
    return ROOT / "tests" / "inputs"


@pytest.fixture
def programs():
    return Path(os.environ.get("ROTASCOPE_BIN", ROOT / "build" / "bin"))
