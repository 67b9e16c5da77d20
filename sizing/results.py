"""The keys of a result and of its parts, with their types, for editors and type checkers.

These classes only describe. At run time every part is a plain `Record` of what
`output/json_fields/` gives, and tests/sizing/test_typing.py keeps the two in step.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, ClassVar, TypeAlias

from sizing.output.json_fields.record import Record

# `X | MaybeNone` is an X that may be None. A type checker checks each use of it as an X, but does
# not ask for a test for None first. The standard library's own type hints do the same.
MaybeNone: TypeAlias = Any


class Part(Record):
    """A record whose keys are known."""

    if TYPE_CHECKING:  # a type checker that saw `Record`'s look-up would accept any misspelt key
        __getattr__: ClassVar[None]  # type: ignore[assignment, misc]


class Metrics(Part):
    """A bank's type and every metric, in SI."""

    type: str
    vendor: str | MaybeNone  # only with a catalogue
    count: int
    diameter_m: float
    efficiency: float
    pressure_drop_pa: float
    power_w: float
    inlet_velocity_m_s: float
    cut_size_m: float
    saltation_ratio: float
    outlet_loading_kg_m3: float | MaybeNone
    emission_rate_kg_s: float | MaybeNone
    pm10_efficiency: float | MaybeNone
    pm2_5_efficiency: float | MaybeNone
    height_m: float
    footprint_m2: float
    capital_cost: float
    annual_cost: float
    overall_height_m: float
    body_mass_kg: float


class Design(Metrics):
    """A design, in the base duty."""

    model: str | MaybeNone  # the vendor's; only with a catalogue


class Case(Design):
    """The design in one of the scenario's cases."""

    name: str
    in_service: int


class ModelResult(Metrics):
    """The design under one efficiency model."""

    model: str
    meets_limits: bool


class Dimensions(Part):
    """One cyclone's dimensions. Of a maker's own type, only the diameter is known."""

    diameter_m: float
    inlet_height_m: float | MaybeNone
    inlet_width_m: float | MaybeNone
    outlet_diameter_m: float | MaybeNone
    finder_length_m: float | MaybeNone
    barrel_length_m: float | MaybeNone
    cone_length_m: float | MaybeNone
    dust_outlet_diameter_m: float | MaybeNone


class Layout(Part):
    """The sized bank's arrangement."""

    rows: int
    length_m: float
    width_m: float
    overall_height_m: float | MaybeNone
    duct_diameter_m: float


class Duty(Part):
    """The base duty, as resolved."""

    flow_m3_s: float
    flow_basis: str
    normal_flow_nm3_s: float | MaybeNone
    temperature_k: float | MaybeNone
    pressure_pa: float
    gas_density_kg_m3: float
    viscosity_pa_s: float
    particle_density_kg_m3: float
    loading_kg_m3: float | MaybeNone
    median_size_m: float
    typical_dust: str | MaybeNone
    service: str | MaybeNone
    efficiency_model: str
    pressure_drop_model: str


class DustBalance(Part):
    """Where the dust goes."""

    feed_kg_s: float
    collected_kg_s: float
    emitted_kg_s: float


class CostItems(Part):
    """The items of the capital cost, and then those of the annual cost."""

    steel: float
    per_cyclone: float
    quoted: float
    freight: float  # this and the next two only where they are not 0
    adjustment: float
    upstream: float
    blower: float
    installation: float
    annualised_capital: float
    maintenance: float
    electricity: float
    lost_dust: float


class Details(Part):
    """The design's figures that are not metrics."""

    turns: float
    velocity_heads: float
    residence_time_s: float
    drift_velocity_m_s: float
    outlet_velocity_m_s: float
    outlet_loading_kg_nm3: float | MaybeNone
    dust_balance: DustBalance | MaybeNone
    cost: CostItems
    currency: str
    placeholder_prices: list[str]


class SizeClass(Part):
    """What becomes of one size class of the dust."""

    size_m: float
    feed_fraction: float
    efficiency: float
    outlet_fraction: float
    drift_velocity_m_s: float


class Stage(Part):
    """One bank of the train."""

    type: str
    count: int
    diameter_m: float
    efficiency: float
    pressure_drop_pa: float
    inlet_velocity_m_s: float
    cut_size_m: float
    inlet_loading_kg_m3: float | MaybeNone
    collected_kg_s: float | MaybeNone


class Train(Design):
    """A design that says what its first stage is, where two stages were searched."""

    first_stage_type: str | MaybeNone
    first_stage_count: int | MaybeNone
    first_stage_diameter_m: float | MaybeNone


class BestWithStages(Part):
    """The best design with one number of stages."""

    stages: int
    first_stage: Stage | MaybeNone
    design: Design | MaybeNone


class Loosened(Part):
    """What loosening a limit that governs would gain."""

    bound: float
    improvement: float
    design: Train


class Check(Part):
    """A design against one side of one limit, in one duty."""

    metric: str
    side: str
    bound: float
    value: float | MaybeNone
    met: bool | MaybeNone
    binding: bool
    marginal: bool
    default: bool
    case: str | MaybeNone
    loosened: Loosened | MaybeNone
    source: str


class Limit(Check):
    """A check, with the chance that the limit is met."""

    chance: float | MaybeNone


class Extremes(Part):
    """The best design for each of three objectives. It is empty unless a search found a design."""

    lowest_power: Design
    lowest_cost: Design
    fewest_cyclones: Design


class Relaxation(Part):
    """One change that would give a design."""

    metric: str
    side: str
    bound: float
    needed: float
    default: bool
    design: Train
    set: Record  # overrides, by dotted key


class Closest(Part):
    """The design that misses by least."""

    design: Train
    failed: list[Limit]


class Guarantee(Part):
    """A bid's guarantees, and the chance that a cyclone of its size meets each."""

    efficiency: float | MaybeNone
    pressure_drop_pa: float | MaybeNone
    chance: float | MaybeNone
    pressure_drop_chance: float | MaybeNone


class Quote(Part):
    """One quote, with its rank or the reason that it has none."""

    vendor: str
    model: str
    type: str | MaybeNone
    diameter_m: float | MaybeNone
    price: float | MaybeNone
    rank: int | MaybeNone
    design: Design | MaybeNone
    failed: list[Check]
    over_max_count: bool
    left_out: str | MaybeNone
    quantity: int | MaybeNone
    freight: float
    adjustment: float | MaybeNone
    remarks: str | MaybeNone
    delivery: str | MaybeNone
    validity: str | MaybeNone
    size_and_weight: str | MaybeNone
    type_assumed: bool
    guarantee: Guarantee | MaybeNone


class Range(Part):
    """A 90 % prediction range, with its median as `likely`."""

    low: float
    likely: float
    high: float


class Ranges(Part):
    """The range of each metric that rests on a model. A metric that is null has none."""

    efficiency: Range
    pressure_drop_pa: Range
    power_w: Range
    cut_size_m: Range
    outlet_loading_kg_m3: Range
    emission_rate_kg_s: Range
    pm10_efficiency: Range
    pm2_5_efficiency: Range


class AtConfidence(Part):
    """The best design at a higher confidence."""

    confidence: float
    design: Train


class WithBypass(Part):
    """The design with an illustrative bypass."""

    bypass: float
    efficiency: float
    meets_limits: bool


class Uncertainty(Part):
    """The prediction ranges, and what they are based on."""

    basis: str
    model: str
    cut_size_sigma: float
    pressure_drop_sigma: float
    dust_size_sigma: float
    confidence: float | MaybeNone
    ranges: Ranges
    surer: AtConfidence | MaybeNone
    with_bypass: WithBypass | MaybeNone


class PlantTest(Part):
    """One plant test, as measured and as fitted."""

    name: str
    type: str
    count: int
    diameter_m: float
    flow_m3_s: float
    measured: Record  # by the metric's key
    fitted: Record
    cut_size_factors: Record  # by efficiency model
    pressure_drop_factor: float | MaybeNone


class Calibration(Part):
    """The factors that the plant tests put on the models."""

    cut_size_factors: Record  # by efficiency model
    pressure_drop_factor: float | MaybeNone
    tests: list[PlantTest]


class Acceptance(Part):
    """One guarantee, beside the tests corrected to its duty."""

    metric: str
    guaranteed: float
    corrected: float
    met: bool


class Fan(Part):
    """What an existing fan has left, and where it would run with its damper open."""

    available_pa: float
    open_flow_m3_s: float | MaybeNone
    open_efficiency: float | MaybeNone
    open_pressure_drop_pa: float | MaybeNone


class RetrofitOption(Design):
    """One thing to do with an existing bank."""

    meets_limits: bool
    failed: list[Limit]


class Retrofit(Part):
    """The options for an existing bank."""

    keep: RetrofitOption | MaybeNone
    add: RetrofitOption | MaybeNone
    replace: RetrofitOption | MaybeNone


class ResultWarning(Part):
    """A warning. Its code is stable, but its wording may change."""

    code: str
    message: str


class ResultKeys:
    """The keys of a whole result. docs/results.md says what each holds."""

    format: int
    name: str | MaybeNone
    status: str
    objective: str | MaybeNone
    design: Design | MaybeNone
    dimensions: Dimensions | MaybeNone
    layout: Layout | MaybeNone
    duty: Duty
    details: Details | MaybeNone
    classes: list[SizeClass]
    stages: list[Stage]
    limits: list[Limit]
    alternatives: list[Design]
    extremes: Extremes
    relaxations: list[Relaxation]
    closest: Closest | MaybeNone
    quotes: list[Quote]
    models: list[ModelResult]
    cases: list[Case]
    uncertainty: Uncertainty
    calibration: Calibration | MaybeNone
    acceptance: list[Acceptance] | MaybeNone
    by_count: list[Design]
    by_stages: list[BestWithStages]
    two_stages: BestWithStages | MaybeNone
    fan: Fan | MaybeNone
    retrofit: Retrofit | MaybeNone
    warnings: list[ResultWarning]
