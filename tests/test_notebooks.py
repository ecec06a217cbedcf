"""The course, the examples and the reference. `make test-notebooks` runs the course in a kernel."""

import doctest
import inspect
import re
import subprocess
import sys
from pathlib import Path

import matplotlib.pyplot as plt
import nbformat
import pytest

import contestdesign as cd

ROOT = Path(__file__).parents[1]
NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))
CLASSES = [path for path in NOTEBOOKS if "paper" not in path.name]


def cells(path, kind):
    return [cell for cell in nbformat.read(path, as_version=4).cells if cell.cell_type == kind]


def test_the_tutorial_lists_the_whole_course():
    linked = re.findall(r"\.\./notebooks/([^)]+)", (ROOT / "docs/tutorial.md").read_text("utf-8"))
    assert linked and linked == [path.name for path in NOTEBOOKS]


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_notebook_is_valid_and_has_no_outputs(path):
    notebook = nbformat.read(path, as_version=4)
    nbformat.validate(notebook)
    assert "widgets" not in notebook.metadata
    for cell in cells(path, "code"):
        assert not cell.outputs and cell.execution_count is None


@pytest.mark.parametrize("path", CLASSES, ids=lambda path: path.stem)
def test_the_folded_answers_are_right(path):
    """No kernel runs the code in an answer, so run it here, after the class's own cells."""
    names = {}
    for cell in cells(path, "code"):
        exec(cell.source, names)
        plt.close("all")
    exercises = [cell.source for cell in cells(path, "markdown") if "**Exercise" in cell.source]
    assert exercises
    for exercise in exercises:
        (answer,) = re.findall(r"<details>.*```pycon\n(.*)```.*</details>", exercise, re.DOTALL)
        test = doctest.DocTestParser().get_doctest(answer, names, path.name, None, 0)
        failed, tried = doctest.DocTestRunner().run(test)
        assert tried and not failed


def run_example(name, folder, *arguments):
    command = [sys.executable, ROOT / "examples" / name, *arguments]
    return subprocess.check_output(command, cwd=folder, text=True)


def test_the_demo_prints_the_papers_scores_and_saves_its_picture(tmp_path):
    printed = run_example("demo.py", tmp_path)
    assert all(score in printed for score in ("0.083425", "0.084115", "0.105573"))
    assert plt.imread(tmp_path / "demo.png").std() > 0


def test_the_readme_picture_can_be_drawn_again(tmp_path):
    run_example("readme_picture.py", tmp_path, "again.png")
    again, kept = plt.imread(tmp_path / "again.png"), plt.imread(ROOT / "docs/contests.png")
    assert again.shape == kept.shape and again.std() > 0


def test_the_reference_has_every_public_name():
    names = {*cd.__all__, *cd.plots.__all__}
    for thing in (getattr(cd, name) for name in cd.__all__):
        if inspect.isclass(thing) and not issubclass(thing, Exception):
            annotated = (name for base in thing.__mro__ for name in inspect.get_annotations(base))
            names |= {name for name in (*dir(thing), *annotated) if not name.startswith("_")}
    reference = (ROOT / "docs/reference.md").read_text("utf-8")
    assert names - set(re.findall(r"[`.](\w+)[`(]", reference)) == set()


def test_the_page_on_the_paper_names_tests_that_exist():
    source = "".join(path.read_text(encoding="utf-8") for path in ROOT.glob("tests/test_*.py"))
    names = re.findall(r"`(test_\w+)`", (ROOT / "docs" / "paper.md").read_text(encoding="utf-8"))
    assert len(names) > 15
    assert [name for name in names if f"def {name}(" not in source] == []
