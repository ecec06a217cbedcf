"""The explorer's callbacks. Setting a control's value calls them, and their errors come through."""

import html
import re
import sys

import ipywidgets as widgets
import matplotlib.pyplot as plt
import pytest
from scipy import stats

import contestdesign as cd


def leaves(widget):
    if not isinstance(widget, widgets.Box):
        return [widget]
    return [leaf for child in widget.children for leaf in leaves(child)]


class Screen:
    """What a user of the widget can touch and see."""

    def __init__(self, abilities=None):
        _, self._message, self.picture, self._results = (widget := cd.explore(abilities)).children
        self.controls = {control.description: control for control in leaves(widget.children[0])}

    def set(self, name, value):
        control = self.controls[name]
        setattr(control, "label" if isinstance(control, widgets.Dropdown) else "value", value)
        return self

    def shows(self, name):
        return self.controls[name].layout.display != "none"

    @property
    def message(self):
        return html.unescape(re.sub("<.*?>", "", self._message.value))

    @property
    def rows(self):
        lines = (re.findall("<td.*?>(.*?)</td>", row) for row in self._results.value.split("<tr>"))
        return {cells[0]: cells[1:] for cells in lines if cells}

    def value(self, name):
        return float(self.rows[name][0].replace(",", ""))


def test_it_opens_on_the_papers_example():
    figures = plt.get_fignums()
    screen = Screen()
    assert screen.value("best rank order") == pytest.approx(3 * (0.0841147258 - 0.01), abs=1e-6)
    assert screen.value("best all-pay") == pytest.approx(3 * (0.1055726005 - 0.01), abs=1e-6)
    assert bytes(screen.picture.value).startswith(b"\x89PNG") and not screen.message
    assert plt.get_fignums() == figures


def test_results_follow_each_control():
    # Uniform abilities: j prizes of 1 draw j(n − j)/(n + 1), and one has a top of (n − 1)/(2n).
    screen = Screen().set("Objective", "total output")
    before = bytes(screen.picture.value)
    assert screen.set("Players", 4).value("best rank order") == 0.6
    assert bytes(screen.picture.value) != before
    assert screen.set("Amount", 10).value("best rank order") == 6
    assert screen.set("Limit", "most for one player").value("best rank order") == 8
    assert (
        screen.set("Objective", "highest output").set("Players", 2).value("best rank order") == 2.5
    )


def test_only_the_thresholds_that_matter_are_shown():
    screen = Screen()
    assert screen.shows("Lower threshold") and not screen.shows("Threshold")
    screen.set("Objective", "binary threshold").set("Players", 2).set("Threshold", 0.125)
    assert screen.shows("Threshold") and not screen.shows("Upper threshold")
    # β = v²/2 reaches 1/8 at v = 1/2, so one of the two passes on average.
    assert screen.value("best rank order") == 1


def test_thresholds_follow_the_units():
    screen = Screen(stats.uniform(0, 40)).set("Amount", 500)
    assert screen.controls["Upper threshold"].value == 0.15 * 40 * 500
    assert screen.value("best rank order") == pytest.approx(20_000 * 0.2223442, rel=1e-5)
    assert screen.set("Abilities", "uniform").controls["Upper threshold"].value == 75


def test_all_pay_is_never_behind_in_any_menu_choice():
    screen = Screen()
    for label, _ in screen.controls["Abilities"].options:
        for objective, _ in screen.controls["Objective"].options:
            screen.set("Abilities", label).set("Objective", objective)
            assert screen.value("best all-pay") >= screen.value("best rank order") > 0


def test_your_own_prizes_are_set_against_the_optimum():
    screen = Screen().set("Objective", "total output")
    assert "your prizes" not in screen.rows and not screen.shows("Your prizes")
    screen.set("Try your own prizes", True).set("Your prizes", "1/2, 0.5")
    assert screen.rows["your prizes"][:2] == ["0.25", "50.0%"]


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ("", "there are none"),
        ("<b>one</b>", "'<b>one</b>' is not a number"),
        ("1/0", "not a number"),
        ("nan", "NaN"),
        ("1,000", "write 1000"),
        ("0.2 0.7", "prizes"),
        ("0.1 0.1 0.1 0.1", "prizes"),
        ("0.9 0.6", "add up to 1.5, past the limit of 1"),
    ],
)
def test_bad_prizes_get_a_message_and_the_optimum_stays(typed, message):
    screen = Screen().set("Try your own prizes", True).set("Your prizes", typed)
    assert message in screen.message.removeprefix("Your prizes: ")
    assert list(screen.rows) == ["best rank order", "best all-pay"]


def test_own_prizes_keep_the_chosen_limit():
    screen = Screen().set("Limit", "most for one player").set("Try your own prizes", True)
    assert not screen.set("Your prizes", "1 1").message
    assert "the first is 2" in screen.set("Your prizes", "2").message


@pytest.mark.parametrize(
    ("name", "bad", "good", "cause"),
    [("Lower threshold", 0.5, 0.01, "low"), ("Amount", -1, 1, "budget")],
)
def test_an_impossible_setting_replaces_the_results_until_it_is_mended(name, bad, good, cause):
    screen = Screen()
    before = screen.rows
    screen.set(name, bad)
    assert "impossible" in screen.message and cause in screen.message
    assert not screen.rows and screen.picture.layout.display == "none"
    screen.set(name, good)
    assert screen.rows == before and not screen.message and screen.picture.layout.display is None


def test_a_threshold_out_of_reach_is_a_note_and_not_a_warning():
    screen = Screen().set("Objective", "binary threshold").set("Threshold", 0.9)
    assert screen.message.startswith("Best rank order:")
    assert screen.value("best rank order") == 0 < screen.value("best all-pay")


def test_without_ipywidgets_it_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "ipywidgets", None)
    with pytest.raises(ImportError, match=r"contestdesign\[notebook\]"):
        cd.explore()


def test_abilities_must_be_a_distribution():
    with pytest.raises(TypeError, match="abilities must be"):
        cd.explore([0.1, 0.2])
