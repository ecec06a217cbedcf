"""Names that the examples in docstrings use without importing them."""

import matplotlib
import numpy as np
import pytest

import contestdesign as cd

matplotlib.use("Agg")


@pytest.fixture(autouse=True)
def _example_names(doctest_namespace):
    doctest_namespace.update(cd=cd, np=np)
