"""Size banks of gas cyclones.

The names in `__all__` are the public interface, and will keep working. Every submodule but
`correlations` is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from sizing.version import __version__

if TYPE_CHECKING:
    from sizing import correlations
    from sizing.api import (
        Record,
        Result,
        designs,
        enquiry,
        load,
        pareto,
        rate,
        sensitivity,
        size,
        sweep,
    )
    from sizing.errors import InputError
    from sizing.scenario.scenario import Scenario
else:
    # Loaded on first use, so that the command can set the process up before the heavy imports.
    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'sizing' has no attribute {name!r}")
        if name == "correlations":
            return import_module("sizing.correlations")
        return globals().setdefault(name, getattr(import_module("sizing.api"), name))

    def __dir__() -> list[str]:
        return __all__


__all__ = [
    "InputError",
    "Record",
    "Result",
    "Scenario",
    "__version__",
    "correlations",
    "designs",
    "enquiry",
    "load",
    "pareto",
    "rate",
    "sensitivity",
    "size",
    "sweep",
]
