"""Studies, from a dict or a file."""

from pathlib import Path

import pytest
from test_functions import one_at_a_time

import fjssp_compare as fc


def test_a_dict_may_hold_shops_and_functions_and_is_resumed(lesson):
    plan = {
        "instances": [lesson],
        "generate": {"sizes": [(3, 3)]},
        "backends": ["cp", one_at_a_time],
        "start": "none",
        "title": 'A "study"',
    }
    lines: list[str] = []
    study = fc.study(plan, "out [1]", progress=lines.append)
    makespans = {
        row["backend"]: row["makespan"] for row in study.results if row["instance"] == "lesson"
    }
    assert (makespans, len(lines)) == ({"cp": 7, "external": 11}, 4)
    assert study.table("comparison").to_frame()["wins"].sum() == 2
    assert "study&quot;" in study.report().text
    assert "4 stored, 0 to run" in fc.study(plan, "out [1]").summary


def test_a_changed_function_is_run_again(lesson):
    for pause, makespan in [(0, 11), (1, 16)]:
        backend = fc.Backend(lambda shop, pause=pause: one_at_a_time(shop, pause), "mine")
        study = fc.study({"instances": lesson, "backends": backend, "start": "none"}, "out")
        assert [row["makespan"] for row in study.results] == [makespan]


def test_patterns_start_from_the_current_folder_or_the_plans():
    fc.generate(2, 2).save("1e3.fjs")
    Path("plan.toml").write_text('instances = ["*.fjs"]\nbackends = ["greedy"]')
    for study in [
        fc.study("plan.toml", "first"),
        fc.study({"instances": ["*.fjs"], "backends": ["greedy"]}, "second"),
    ]:
        assert [row["instance"] for row in study.results] == ["1e3"]


def test_a_wrong_key_is_named():
    with pytest.raises(fc.InputError, match="time_limt"):
        fc.study({"backends": ["cp"], "time_limt": 1}, "out")
