"""The one way to the Rust core.

The check of the layers cannot see a compiled module, but it can see who imports this one.
"""

from . import _core

__all__ = ["_core"]
