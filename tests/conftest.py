import os

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from pathlib import Path

import pytest

SHARED = Path(__file__).resolve().parents[2] / "shared"


@pytest.fixture(scope="session")
def shared():
    """The folder of public data and cases that lies beside the checkout."""
    if not (SHARED / "data").is_dir():
        pytest.skip("../shared is not beside this checkout")
    return SHARED


@pytest.fixture(autouse=True)
def user_folder(tmp_path_factory, monkeypatch):
    """No test writes to the real user's folder."""
    folder = tmp_path_factory.mktemp("user")
    monkeypatch.setenv("CPUE_HOME", str(folder))
    return folder
