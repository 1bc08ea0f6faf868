"""Reading, building, generating and saving shops."""

import json
from datetime import datetime
from pathlib import Path
from typing import Any

import numpy
import pandas
import pytest

import fjssp_compare as fc

TABLE = "job,operation,machine,duration\nA,cut,Saw,1.5\n"


def test_lists_give_the_problem_that_the_file_does(lesson):
    jobs: list[Any] = [
        [("Saw", 3), {"Mill": 2}],
        [{"Saw": 2, "Laser": 3}, fc.Operation({"Mill": 2})],
        fc.Job([{"Saw": 1, "Laser": 2}, {"Mill": 1, "Laser": 3}]),
    ]
    assert fc.Shop(jobs).facts["hash"] == lesson.facts["hash"]
    assert repr(lesson) == "<Shop 'lesson': 3 jobs, 3 machines, 6 operations>"
    assert lesson.jobs[1].operations[0] == fc.Operation({"Saw": 2, "Laser": 3}, "cut")


def test_numpy_numbers_and_numbered_machines_are_kept():
    shop = fc.Shop(numpy.array([[[0, 3], [1, 2]], [[1, 4], [0, 1]]]))
    assert shop.machines == ("0", "1")
    assert [each.options for each in shop.jobs[1].operations] == [{"1": 4}, {"0": 1}]


def test_every_feature_comes_back_as_it_was_given(real):
    axle, hub = real.jobs
    assert (axle.due, axle.weight, hub.due) == (10, 2, None)
    assert axle.operations[0] == fc.Operation({"Saw": 5}, "cut", delay=3, family="steel")
    assert axle.operations[1].after == (("Axle", "cut"), ("Hub", "turn"))
    assert set(real.setups) == {fc.Setup("brass", "Axle", 2, "Mill"), fc.Setup(None, "steel", 1)}
    assert real.downtime == (fc.Downtime("Mill", 9, 12),)
    again = fc.Shop(real.jobs, machines=real.machines, setups=real.setups, downtime=real.downtime)
    assert (again.jobs, again.facts["hash"]) == (real.jobs, real.facts["hash"])


def test_an_empty_after_frees_an_operation_from_its_chain():
    shop = fc.Shop([[("Saw", 3), fc.Operation({"Mill": 3}, after=[])]])
    assert fc.solve(shop, "greedy").makespan == 3


def test_data_frames_hold_every_feature(real):
    operations = pandas.DataFrame(
        {
            "Order": ["Axle", "Axle", "Hub"],
            "operation": ["cut", "join", "turn"],
            "machine": ["Saw", "Mill", "Mill"],
            "duration": [5, 4, 6],
            "after": [None, [("Axle", "cut"), ("Hub", "turn")], None],
            "delay": [3, None, None],
            "family": ["steel", None, "brass"],
            "due": [10, 10, None],
            "weight": [2, 2, None],
        }
    )
    setups = [("Mill", "brass", "Axle", 2), (None, None, "steel", 1)]
    shop = fc.Shop.from_frame(
        operations,
        setups=pandas.DataFrame(setups, columns=["machine", "from", "to", "duration"]),
        downtime=pandas.DataFrame(real.downtime),
    )
    assert (shop.jobs, shop.facts["hash"]) == (real.jobs, real.facts["hash"])


def test_a_wide_frame_may_keep_its_names_in_the_index(root, lesson):
    long = pandas.read_csv(root / "instances/lesson.csv")
    wide = long.pivot_table(index=["job", "operation"], columns="machine", values="duration")
    shop = fc.Shop.from_frame(wide, machine_columns=list(wide.columns))
    assert shop.jobs == lesson.jobs


def test_dates_count_from_the_start_of_the_plan():
    job = fc.Job([("Saw", 3)], release=datetime(2027, 1, 4, 10), due=datetime(2027, 1, 5, 8))
    shop = fc.Shop([job], plan_start=datetime(2027, 1, 4, 8), time_unit="hours")
    assert (shop.jobs[0].release, shop.jobs[0].due) == (2, 24)
    assert fc.solve(shop).schedule[0]["end_date"].replace("T", " ").startswith("2027-01-04 13:00")


def test_midnight_in_a_frame_is_the_whole_day():
    due = [datetime(2027, 1, 5), datetime(2027, 1, 5, 6), None]
    frame = pandas.DataFrame(
        {"job": list("ABC"), "operation": 1, "machine": "Saw", "duration": 1, "due": due}
    )
    shop = fc.Shop.from_frame(frame, plan_start="2027-01-05", time_unit="hours")
    assert [job.due for job in shop.jobs] == [24, 6, None]


def test_a_path_is_read_with_the_options_of_the_call(real):
    Path("orders.csv").write_text(TABLE)
    Path("stops.csv").write_text("machine,start,end\nSaw,0,1\n")
    result = fc.solve("orders.csv", time_scale=10, downtime="stops.csv")
    Path("stops.csv").unlink()
    assert result.makespan == 25
    assert "stop" in result.gantt().text.lower()
    with pytest.raises(fc.InputError, match="give time_scale where the shop is read"):
        fc.solve(real, time_scale=10)


@pytest.mark.parametrize(
    ("jobs", "words"),
    [
        ([[{"Saw": -1}]], "^shop.json: job 1: operation 1: .*negative"),
        ([[{"Saw": 1}], [[(3, 0), (2, 1)]]], "job 2, operation 1: expected {machine: duration"),
        ([[{"Saw": 1}], 4], "job 2: expected a list of operations"),
        ([[{"Saw": object()}]], "neither a name, a number nor a date"),
        ([[{"Saw": float("nan")}]], "job 1, operation 1: the duration on Saw is nan"),
        ([[fc.Operation({"Saw": 1}, after=["cut"])]], "takes .* pairs"),  # type: ignore[list-item]
        ([[fc.Operation({"Saw": 1}, after=[("1", "2")]), {"Saw": 1}]], "cycle"),
        ([], "job"),
    ],
)
def test_bad_lists_are_refused_with_place_and_cause(jobs, words):
    with pytest.raises(fc.InputError, match=words):
        fc.Shop(jobs)


def test_a_refusal_ends_with_the_keywords_that_read_the_file():
    Path("-my orders.csv").write_text(TABLE)
    with pytest.raises(fc.InputError, match=r"(?s)my orders.csv.*line 2.*\n  time_scale=10$"):
        fc.read("-my orders.csv")
    assert fc.read("-my orders.csv", time_scale=10).jobs[0].operations[0].options == {"Saw": 15}


def test_a_warning_is_given_once_and_stays_in_the_record():
    Path("orders.csv").write_text("job,operation,machine,duration,colour\nA,cut,Saw,2,red\n")
    with pytest.warns(fc.InputWarning, match="colour") as caught:
        shop = fc.read("orders.csv")
    assert [each.filename for each in caught] == [__file__]
    Path("orders.csv").unlink()
    assert "colour" in fc.solve(shop, "greedy").record["caveats"][0]


def test_generated_shops_follow_their_seed_and_recipe():
    base = fc.generate(4, 3, seed=7)
    assert base.name == "4x3-seed7"
    assert base.jobs == fc.generate(4, 3, seed=7).jobs != fc.generate(4, 3).jobs
    shop = fc.generate(base=base, type="linked", flex=2, add_setups=True, add_due_dates=80)
    assert {len(each.options) for job in shop.jobs for each in job.operations} == {2}
    assert shop.setups
    assert all(job.due for job in shop.jobs)


def test_saving_keeps_the_problem_or_says_what_is_lost(lesson, real):
    real.save("real.json")
    assert json.loads(Path("real.json").read_text())["schema"] == 2
    assert fc.read("real.json").jobs == real.jobs
    with pytest.warns(fc.InputWarning, match="no names"):
        lesson.save("lesson.fjs")
    with pytest.raises(fc.InputError, match="cannot hold"):
        real.save("real.jsp")
