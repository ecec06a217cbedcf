"""The live explorer's entry point, which needs no widgets until it is called."""

from typing import Any

from .._model._distribution import Distribution, as_distribution


def explore(abilities: Distribution | None = None) -> Any:
    """A notebook widget in which the best contests follow the controls.

    Choose the distribution, the number of players, the objective, its thresholds and the limit on
    prizes, or type your own prizes and see how near the optimum they come. A setting that is
    impossible shows a message in the widget.

    Parameters
    ----------
    abilities : Distribution, optional
        It joins the built-in distributions, and is chosen at the start.

    Returns
    -------
    ipywidgets.VBox
        Make the call the last line of a cell, or pass the result to ``display``.

    Raises
    ------
    ImportError
        If ipywidgets is missing. The ``notebook`` extra brings it.

    Examples
    --------
    >>> widget = cd.explore(cd.Distribution.beta(2, 3))
    >>> type(widget).__name__
    'VBox'
    """
    own = None if abilities is None else as_distribution(abilities)
    try:
        import ipywidgets  # type: ignore[import-untyped]  # noqa: F401
    except ImportError as error:
        raise ImportError(
            "explore() needs ipywidgets, which the extra contestdesign[notebook] brings; "
            "run `pip install ipywidgets` and restart Jupyter"
        ) from error
    from ._widget import Explorer

    return Explorer(own).widget
