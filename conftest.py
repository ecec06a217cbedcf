"""What the examples take for granted (two names, and that figures get closed), and Ctrl-C."""

import signal

import matplotlib
import matplotlib.pyplot as plt
import numpy as np
import pytest

import contestdesign as cd

matplotlib.use("Agg")


@pytest.fixture(autouse=True)
def _example_names(doctest_namespace):
    doctest_namespace.update(cd=cd, np=np)


@pytest.fixture(autouse=True)
def _close_example_figures(request):
    yield
    if isinstance(request.node, pytest.DoctestItem):
        plt.close("all")


@pytest.fixture
def ctrl_c():
    """Let SIGINT raise KeyboardInterrupt. A job that a shell runs in the background ignores it."""
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, previous)
