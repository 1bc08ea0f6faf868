"""Runs, their results, and the checker."""

import os
import re
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

import fjssp_compare as fc
from fjssp_compare import _options
from fjssp_compare._program import program


def test_the_three_paradigms_agree(lesson):
    runs = fc.compare(lesson)
    assert [run.backend.split(":")[0] for run in runs] == ["mip", "sat", "cp"]
    assert {(run.status, run.makespan, run.lower_bound, run.gap) for run in runs} == {
        ("optimal", 7, 7, 0)
    }
    assert runs["sat"] is runs[1]
    assert list(runs.to_frame()["makespan"]) == [7, 7, 7]
    assert re.match(r"backend +status +makespan +lower_bound", repr(runs))
    with pytest.raises(KeyError, match="one of these: mip"):
        runs["tabu"]


def test_a_result_has_its_schedule_and_trace(lesson):
    seen: list[fc.Progress] = []
    result = fc.solve(lesson, start="none", progress=seen.append, schedule="plan.csv")
    assert result.schedule.to_frame()["end"].max() == 7
    assert result.trace[0]["makespan"] is None
    assert [(point.makespan, point.lower_bound) for point in seen] == [
        (point["makespan"], point["lower_bound"]) for point in result.trace
    ]
    result.save_schedule("again.csv")
    assert Path("again.csv").read_text() == Path("plan.csv").read_text()


def test_progress_can_be_a_line_that_is_cleared(hard, capsys):
    fc.solve(hard, "tabu", time_limit=0.6, progress=True)
    assert re.search(r"tabu: best \d+, bound \d+ *\r.*\r +\r$", capsys.readouterr().err)


def test_the_best_run_has_the_best_schedule(hard):
    runs = fc.compare(hard, ["greedy", "tabu"], work_limit=20)
    assert runs.best is runs["tabu"]
    assert fc.solve(hard, "greedy", start=runs.best).makespan == runs.best.makespan


def test_a_run_without_a_schedule_says_so(lesson):
    result = fc.solve(lesson, max_makespan=6)
    assert (result.status, result.makespan, result.schedule) == ("infeasible", None, [])
    with pytest.raises(fc.Error, match="no schedule"):
        result.gantt()


def test_tardiness_is_the_value(real):
    result = fc.solve(real, "cp-sat", objective="tardiness")
    assert (result.status, result.value, result.makespan) == ("optimal", 12, 16)
    assert fc.verify(real, result)[:3] == ([], 12, 16)


def test_names_stay_text_in_a_notebook():
    name = '<script>"schedule":[&'
    runs = fc.compare(fc.Shop([fc.Job([{name: 2}], name)], name=name), ["greedy", "cp"])
    assert runs.best.schedule[0]["machine"] == name
    for shown in [
        runs.best.schedule._repr_html_(),
        runs.best.gantt()._repr_svg_(),
        runs.report().text,
    ]:
        assert "&lt;script&gt;" in shown
        assert "<script>" not in shown
    assert runs.report()._repr_html_().count("<") == 2


def test_wrong_calls_raise_the_programs_message(lesson):
    with pytest.raises(fc.InputError, match=r"^missing\.fjs"):
        fc.solve("missing.fjs")
    with pytest.raises(fc.InputError, match="tabu"):
        fc.solve(lesson, "simplex")
    with pytest.raises(fc.InputError, match=r"(?s)'--time-limt'.*'--time-limit'$"):
        fc.solve(lesson, time_limt=1)  # type: ignore[call-arg]
    with pytest.raises(fc.InputError, match="takes one backend"):
        fc.solve(lesson, "mip,sat")
    with pytest.raises(TypeError, match="takes lists"):
        fc.solve([[("Saw", 1)]])  # type: ignore[arg-type]


def test_verify_names_each_violation(lesson):
    result = fc.solve(lesson, certificate="lesson.cert")
    frame = result.schedule.to_frame()
    assert fc.verify(lesson, frame, certificate="lesson.cert") == ([], 7, 7, 7, True)
    frame.loc[1, ["start", "end"]] = [0, 2]
    verdict = fc.verify(lesson, frame)
    assert not verdict
    assert any("job A" in each for each in verdict.violations)
    Path("lesson.cert").write_text(Path("lesson.cert").read_text().replace("bound 7", "bound 8"))
    verdict = fc.verify(lesson, result, certificate="lesson.cert")
    assert (bool(verdict), verdict.makespan, verdict.lower_bound) == (False, 7, None)
    with pytest.raises(fc.InputError, match=r"row 1 .* should have"):
        fc.verify(lesson, [("A", "cut")])


def test_models_are_explained_and_written(lesson):
    order = next(row for row in fc.explain(lesson) if row["backend"] == "sat:order")
    fc.encode(lesson, "sat:order", "lesson.cnf")
    assert f"p cnf {order['variables']} {order['constraints']}" in Path("lesson.cnf").read_text()


@pytest.mark.parametrize(
    ("command", "options"),
    [
        ("inspect", _options.ReadOptions),
        ("solve", _options.SolveOptions),
        ("generate", _options.GenerateOptions),
        ("encode", _options.ModelOptions),
        ("study", _options.StudyOptions),
    ],
)
def test_each_typed_option_is_a_flag(command, options):
    text = subprocess.check_output([program(), command, "--help"], text=True)
    flags = re.findall(r"^ +(?:-\w, )?--([\w-]+)", text, re.MULTILINE)
    assert set(options.__annotations__) <= {flag.replace("-", "_") for flag in flags}


def test_the_wheel_runs_from_a_shell_that_has_neither_rust_nor_its_environment(root):
    installed = Path(sysconfig.get_path("scripts"), "fjssp-compare")
    command = [installed, "--backend", "mip,sat,cp,cp-sat", root / "instances/lesson.csv"]
    table = subprocess.check_output(command, env={"PATH": os.defpath}, text=True)
    assert table.count("optimal") == 4


def test_only_data_frames_need_pandas():
    script = """
import sys, fjssp_compare as fc
schedule = fc.solve(fc.Shop([[("Saw", 3)]])).schedule
print(schedule, {"pandas", "numpy", "cloudpickle"} & set(sys.modules))
sys.modules["pandas"] = None
schedule.to_frame()
"""
    ended = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert ended.stdout.endswith("Saw      0      3 set()\n")
    assert ended.stderr.endswith("data frames need `pip install pandas`\n")
