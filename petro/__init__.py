"""Reservoir properties from well logs and image curves.

The names in `__all__` are the public interface; docs/python.md describes them. Everything else may change.
"""

import lazy_loader

from petro.core.version import __version__ as __version__

# The names are listed in __init__.pyi, and imported on first use.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
