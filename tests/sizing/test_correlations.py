"""The public correlations: their worked examples, their agreement with `rate`, and bad values."""

import doctest
import subprocess
import sys
from pathlib import Path

import numpy as np
import pint
import pytest
from pytest import approx

import sizing
from sizing.correlations import cut_size, grade_efficiency, pressure_drop
from sizing.physics.efficiency import EFFICIENCY_MODELS
from sizing.physics.pressure_drop import PRESSURE_DROP_MODELS

# The dryer's own [design]: one of six cyclones.
ONE = {"type": "lapple", "diameter": 1.55, "flow": 50 / 6, "gas_density": 0.97}
ONE |= {"viscosity": 2.14e-5, "particle_density": 1200, "temperature": 363.15}


def test_the_docstrings_examples_run():
    assert doctest.testmod(sizing.correlations) == (0, 5)


def test_it_is_reached_after_a_plain_import_which_stays_lazy():
    program = "import sizing, sys; assert 'numpy' not in sys.modules; sizing.correlations.cut_size"
    program += "; assert 'pint' not in sys.modules"
    subprocess.run(
        [sys.executable, "-c", program], check=True, cwd=Path(sizing.__file__).parents[1]
    )


@pytest.mark.parametrize("model", EFFICIENCY_MODELS)
@pytest.mark.parametrize("drops_out", [True, False])
def test_the_efficiency_is_that_of_a_rating(dryer, model, drops_out):
    changes = {"model.efficiency": model, "model.limit_loading": drops_out}
    rated = sizing.rate(dryer.with_overrides(changes | {"dust.loading": "200 g/m3"}))
    given = ONE | {"model": model, "loading": 0.2}
    assert cut_size(**given) == approx(rated.design.cut_size_m, rel=1e-12)
    given["median"] = rated.duty.median_size_m if drops_out else None
    found = grade_efficiency(size=[each.size_m for each in rated.classes], **given)
    assert found == approx([each.efficiency for each in rated.classes], rel=1e-12)


@pytest.mark.parametrize("model", PRESSURE_DROP_MODELS)
def test_the_pressure_drop_is_that_of_a_rating(dryer, model):
    changes = {"model.pressure_drop": model, "dust.loading": "200 g/m3"}
    expected = sizing.rate(dryer.with_overrides(changes)).design.pressure_drop_pa
    assert pressure_drop(**ONE, model=model, loading=0.2) == approx(expected, rel=1e-12)


@pytest.mark.parametrize("model", EFFICIENCY_MODELS)
def test_arrays_broadcast_and_numbers_give_a_float(model):
    given = ONE | {"model": model}
    arrays = {"diameter": [[1], [2]], "size": np.array([2e-6, 5e-6, 9e-6]), "loading": [0, 0, 0.1]}
    table = grade_efficiency(**given | arrays)
    one = grade_efficiency(**given | {"diameter": 2, "size": 5e-6})
    assert table.shape == (2, 3) and type(one) is float and table[1, 1] == approx(one)
    assert cut_size(**given | {"temperature": [300, 400]}).shape == (2,)


def test_a_pint_quantity_is_converted_and_not_stripped():
    millimetres = pint.Quantity([1550, 3100], "mm")
    drops = pressure_drop(**ONE | {"diameter": millimetres})
    assert drops == approx(np.array([1, 1 / 16]) * 8 * 0.97 * (50 / 6 / 0.125 / 1.55**2) ** 2 / 2)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"diameter": 1550}, "diameter: 1550 is out of range.* in m"),
        ({"diameter": "1.55 m"}, "diameter: .* give a number"),
        ({"diameter": pint.Quantity(1, "kg")}, "diameter: .* give a number"),
        ({"diameter": None}, "diameter: .* give a number"),
        ({"diameter": True}, "diameter: .* give a number"),
        ({"diameter": [[1, 2], [1]]}, "diameter: .* give a number"),
        ({"flow": [1, np.nan]}, "flow: nan"),
        ({"flow": 0}, "flow: 0"),
        ({"viscosity": np.inf}, "viscosity: inf"),
        ({"size": 10}, "size: 10"),
        ({"loading": -1}, "loading: -1"),
        ({"temperature": 90}, "temperature: 90 .* in K"),
        ({"gas_density": 1300}, "no denser than the gas"),
        ({"flow": [1, 2], "diameter": [1, 2, 3]}, r"diameter \(3,\), flow \(2,\)"),
        ({"type": "laple"}, 'type: .*did you mean "lapple"'),
        ({"model": "shepherd"}, "model: "),
        ({"model": "leith-licht", "temperature": None}, "temperature: is missing"),
    ],
)
def test_a_bad_value_is_refused_by_name(change, message):
    with pytest.raises(sizing.InputError, match=message):
        grade_efficiency(**ONE | {"size": 5e-6} | change)
