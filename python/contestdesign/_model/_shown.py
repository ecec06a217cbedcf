"""The base of the public classes."""

from .._show import _html
from .._show._data import Card
from .._stored import Stored


class Shown(Stored):
    """A stored object that a notebook shows as a card."""

    def _card(self) -> Card:
        raise NotImplementedError

    def _repr_html_(self) -> str:
        return _html.view(self._card())
