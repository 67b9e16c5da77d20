"""The [dust] section."""

from typing import Annotated

from sizing.reading.quantity import Quantity
from sizing.scenario.schema.fields import Section, measured
from sizing.scenario.schema.sizes import Sizes

_DENSITY = measured(
    "density", "1200 kg/m3", 5, 1e7, 'that of a solid, denser than the gas, like "1200 kg/m3"'
)


class Dust(Section):
    """The dust. The density is a particle's, not the bulk's."""

    density: Annotated[Quantity, _DENSITY]
    loading: Annotated[Quantity, measured("loading", "10 g/m3", 0, 1e6)] | None = None
    sizes: Sizes
