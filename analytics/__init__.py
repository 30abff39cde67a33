"""Quanto CDS analytics. The names in `__all__` are the library's interface; all else is internal.

They are listed in `__init__.pyi`, and each is imported when it is first used, so that a command starts quickly.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
