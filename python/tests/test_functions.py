"""The user's function as a backend."""

import functools
import os
import threading
import time

import pytest

import fjssp_compare as fc


def one_at_a_time(shop, pause=0):
    rows, now = [], 0
    for job in shop.jobs:
        for operation in job.operations:
            machine = min(operation.options, key=operation.options.get)
            rows.append((job.name, operation.name, machine, now))
            now += operation.options[machine] + pause
    return rows


def test_a_function_joins_a_comparison(root):
    runs = fc.compare(root / "instances/lesson.csv", [one_at_a_time, "cp"], start="none")
    mine = runs["one_at_a_time"]
    assert (mine.backend, mine.status, mine.makespan) == ("external:one_at_a_time", "feasible", 11)
    assert runs.best.makespan == 7


def test_closures_generators_and_partials_work(lesson):
    pauses = [2, 0, 1]

    def closure(shop):
        for pause in pauses:
            yield one_at_a_time(shop, pause)

    partial = functools.partial(one_at_a_time, pause=1)
    runs = fc.compare(lesson, [closure, partial, lambda shop: None], start="none")
    assert [point["makespan"] for point in runs["closure"].trace] == [None, 21, 11]
    assert (runs["one_at_a_time"].makespan, runs["lambda"].status) == (16, "unknown")


def test_the_search_has_the_settings_and_takes_a_bound(lesson):
    best = fc.solve(lesson).schedule

    def prover(shop, search):
        assert (search.seed, search.lower_bound, search.objective) == (5, 6, "makespan")
        assert search.start == best
        search.offer(search.start.to_frame())
        search.prove(7)

    assert fc.solve(lesson, fc.Backend(prover, "mine"), start=best, seed=5).status == "optimal"


def test_a_function_is_ended_at_the_limit_and_keeps_what_it_offered(lesson):
    def stubborn(shop, search):
        search.offer(one_at_a_time(shop))
        time.sleep(3600)

    def polite(shop, search):
        while not search.should_stop():
            time.sleep(0.01)
        search.offer(one_at_a_time(shop))

    for run in fc.compare(lesson, [stubborn, polite], start="none", time_limit=0.5):
        assert (run.status, run.makespan) == ("feasible", 11)
        assert run.seconds > 0.4


def test_memory_is_limited(lesson):
    def greedy_for_memory(shop):
        hoard = b"x" * (300 << 20)
        time.sleep(len(hoard))

    assert fc.solve(lesson, greedy_for_memory, memory_limit="200M").status == "too-large"


@pytest.mark.parametrize(
    ("function", "words"),
    [
        (lambda shop: [(*row[:3], 0) for row in one_at_a_time(shop)], "job A"),
        (lambda shop: one_at_a_time(shop)[1:], "job A operation cut is missing"),
        (lambda shop: one_at_a_time(shop) * 2, "job A operation cut is given twice"),
        (lambda shop: [("A", "cut", "Lathe", 0)], "no machine Lathe"),
        (lambda shop: [("A", "cut", "Saw", 0.5)], "0.5 is not a whole number"),
        (lambda shop, search: search.prove(100), "bound"),
        (lambda shop: 1 / 0, r"ZeroDivisionError: .*\(in <lambda>, line \d+"),
        (lambda shop: os._exit(3), "exit status: 3"),
    ],
)
def test_a_faulty_function_fails_its_run(lesson, function, words):
    with pytest.raises(fc.RunError, match=words) as caught:
        fc.solve(lesson, function)
    assert fc.verify(lesson, caught.value.result)


def test_a_function_gets_only_the_features_that_it_declares(real):
    def by_hand(shop):
        stop = shop.downtime[0]
        return [
            ("Axle", "cut", "Saw", 1),
            ("Hub", "turn", "Mill", 0),
            ("Axle", "join", "Mill", stop.end),
        ]

    able = fc.Backend(by_hand, "able", ["setups", "downtime", "precedences", "waits"])
    runs = fc.compare(real, [by_hand, able], start="none")
    assert (runs["by_hand"].status, runs["able"].makespan) == ("unsupported", 16)
    assert "setups" in str(runs["by_hand"].message)


def test_what_cannot_run_is_refused_before_any_run(lesson):
    lock = threading.Lock()
    with pytest.raises(fc.InputError, match=r"cannot be copied there: .*lock"):
        fc.solve(lesson, lambda shop: lock)
    with pytest.raises(fc.InputError, match="features must be"):
        fc.solve(lesson, fc.Backend(one_at_a_time, features=["setup"]))  # type: ignore[list-item]
    with pytest.raises(fc.InputError, match="is taken"):
        fc.compare(lesson, [lambda shop: None, lambda shop: None])


def test_printing_does_not_disturb_the_run(lesson, capsys):
    fc.solve(lesson, lambda shop: print({"jobs": len(shop.jobs)}), verbose=True)
    assert "{'jobs': 3}" in capsys.readouterr().err
