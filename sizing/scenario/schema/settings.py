"""Three sections under the module name that `sizing.problem` imports."""

from sizing.scenario.schema.cases import Case
from sizing.scenario.schema.model import Model
from sizing.scenario.schema.uncertainty import Uncertainty

__all__ = ["Case", "Model", "Uncertainty"]
