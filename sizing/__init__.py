"""Size banks of gas cyclones.

The names in `__all__` are the public interface, and will keep working. Every submodule is internal.
"""

from sizing.api import Record, Result, load, pareto, rate, size, sweep
from sizing.errors import InputError
from sizing.scenario.scenario import Scenario
from sizing.version import __version__

__all__ = [
    "InputError",
    "Record",
    "Result",
    "Scenario",
    "__version__",
    "load",
    "pareto",
    "rate",
    "size",
    "sweep",
]
