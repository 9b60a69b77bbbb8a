"""The HTTP API. Each module here registers its routes as it is imported."""

import importlib
import pkgutil

from tierlab.server.routing import ROUTES as ALL

__all__ = ["ALL"]

for _module in pkgutil.iter_modules(__path__):
    importlib.import_module(f"{__name__}.{_module.name}")
