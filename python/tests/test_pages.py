"""The notebook and the manual's examples run."""

import re

import nbclient
import nbformat

# Who wins a race depends on the computer, so only that the results agree is checked.
CLAIMS = """
assert {(run.makespan, run.lower_bound) for run in agreed} == {(7, 7)}
growth = sizes.iloc[-1] / sizes.iloc[0]
assert set(growth[growth > 500].index) == {"mip:time-indexed", "sat:order", "sat:direct"}
assert set(growth[growth < 1.5].index) == {"mip:disjunctive", "cp"}
assert bounds.is_monotonic_increasing and bounds.is_unique
for race in [square, long, sums, mine]:
    assert all(run.status != "failed" for run in race)
    assert max(run.lower_bound for run in race) <= race.best.makespan
assert mine["earliest_end"].status == "feasible"
"""


def test_the_notebook(root, tmp_path, monkeypatch):
    # Otherwise a kernel of the user's might be taken for this Python.
    monkeypatch.setenv("JUPYTER_DATA_DIR", str(tmp_path))
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    notebook = nbformat.read(root / "docs/encodings.ipynb", as_version=4)
    notebook.cells.append(nbformat.v4.new_code_cell(CLAIMS))
    nbclient.execute(notebook)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    kinds = {kind for output in outputs for kind in output.get("data", {})}
    assert {"image/svg+xml", "image/png", "text/html"} <= kinds


def test_the_manual(root, tmp_path, capsys):
    (tmp_path / "instances").symlink_to(root / "instances")
    examples = re.findall(r"```python\n(.*?)```", (root / "docs/python.md").read_text(), re.DOTALL)
    names = {"__name__": "__main__"}
    for example in examples:
        exec(example, names)
    printed = capsys.readouterr().out
    assert re.search("external:random_orders +feasible", printed)
    assert not re.search("failed|unsupported", printed)
    assert (tmp_path / "plan.csv").is_file()
    assert (tmp_path / "my-study/report.html").is_file()
