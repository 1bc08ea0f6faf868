"""Shops that several tests use. The tests run on the installed wheel: see scripts/test-wheel."""

from pathlib import Path

import pytest

import fjssp_compare as fc


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def root():
    return Path(__file__).parents[2]


@pytest.fixture(scope="session")
def lesson(root):
    """Its optimum is 7, and its simple bound 6."""
    return fc.read(root / "instances/lesson.csv")


@pytest.fixture(scope="session")
def hard():
    """No backend proves it in the time of a test."""
    return fc.generate(25, 25)


@pytest.fixture(scope="session")
def real():
    """The mill must turn the hub by 6, then is set up until 8 and stopped from 9 to 12."""
    cut = fc.Operation({"Saw": 5}, "cut", delay=3, family="steel")
    join = fc.Operation({"Mill": 4}, "join", after=[("Axle", "cut"), ("Hub", "turn")])
    turn = fc.Operation({"Mill": 6}, "turn", family="brass")
    return fc.Shop(
        [fc.Job([cut, join], "Axle", due=10, weight=2), fc.Job([turn], "Hub")],
        setups=[fc.Setup("brass", "Axle", 2, "Mill"), fc.Setup(None, "steel", 1)],
        downtime=[fc.Downtime("Mill", 9, 12)],
    )
