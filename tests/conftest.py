import os
from pathlib import Path

import pytest
import torch
from hypothesis import HealthCheck, settings

from neuromotion.cli import main

# Or a first run would test the definitions in place of the kernels.
os.environ["NEUROMOTION_COMPILE_AT_ONCE"] = "1"

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=25,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _seeded():
    torch.manual_seed(0)


@pytest.fixture
def real_data():
    if not os.environ.get("NEUROMOTION_DATA"):
        pytest.skip("NEUROMOTION_DATA is not set")
    return Path(os.environ["NEUROMOTION_DATA"])


@pytest.fixture
def cli(tmp_path, monkeypatch):
    """Runs the command in an empty folder; gives the message of its failure, or None."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        try:
            main([str(argument) for argument in arguments])
        except SystemExit as stop:
            return stop.code or None

    return run
