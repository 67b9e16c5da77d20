"""The [model] section: the correlations and their calibration."""

from typing import Annotated

from sizing.physics.efficiency import EFFICIENCY_MODELS
from sizing.physics.pressure_drop import DEFAULT_K, PRESSURE_DROP_MODELS
from sizing.scenario.schema.fields import (
    Factor,
    Flag,
    Section,
    number,
    one_of,
    plain,
    small_share,
)


class Model(Section):
    """The correlations, and their calibration."""

    efficiency: Annotated[str, one_of(EFFICIENCY_MODELS)] = "lapple"
    pressure_drop: Annotated[str, one_of(PRESSURE_DROP_MODELS)] = "shepherd-lapple"
    k: Factor = DEFAULT_K
    turns: Factor | None = None
    velocity_heads: Factor | None = None
    cut_size_factor: Factor | None = None
    # For what-ifs: unlike the keys above, these multiply whatever else is given or fitted.
    cut_size_scale: Factor = 1.0
    pressure_drop_scale: Factor = 1.0
    limit_loading: Flag = True
    bypass: Annotated[float, plain(small_share, '"5 %"', 0, 1, "from 0 % to 100 %")] = 0.0
    manifold_heads: Annotated[float, number(0, 100)] | None = None
