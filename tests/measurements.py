"""Predicted against measured cut sizes. `python -m tests.measurements` draws the docs' picture."""

from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

import sizing

HERE = Path(__file__).parent
MODELS = {
    "lapple": "Lapple",
    "leith-licht": "Leith-Licht",
    "barth": "Barth",
    "muschelknautz": "Muschelknautz",
    "iozia-leith": "Iozia-Leith",
}
LARGE = 0.15  # m
_TICKS = [0.2, 0.5, 1, 2, 5, 10, 20]


def scenario_of(test):
    """One rig in one test, in air at 20 °C and with no loading."""
    flow = test.inlet_velocity_m_s * test.inlet_height * test.inlet_width * test.diameter_m**2
    return sizing.Scenario.model_validate(
        {
            "gas": {
                "flow": f"{flow} m3/s",
                "temperature": "20 degC",
                "density": f"{test.gas_density_kg_m3} kg/m3",
                "viscosity": f"{test.viscosity_pa_s} Pa s",
            },
            "dust": {
                "density": f"{test.particle_density_kg_m3} kg/m3",
                "sizes": {"unit": "um", "edges": [1, 2], "mass": [1]},
            },
            "types": {"rig": test["inlet_height":"dust_outlet_diameter"].to_dict()},
            "design": {"type": "rig", "diameter": f"{test.diameter_m} m"},
        }
    )


def _predicted(test):
    rows = sizing.sweep(scenario_of(test), {"model.efficiency": list(MODELS)}, rate=True)
    return pd.Series(rows.cut_size_m.to_numpy() * 1e6, MODELS)


@cache
def measurements():
    """Every test, with its Reynolds number and each model's cut size in µm."""
    tests = pd.read_csv(HERE / "data/measured-cut-sizes.csv")
    momentum = tests.gas_density_kg_m3 * tests.inlet_velocity_m_s * tests.diameter_m
    return tests.join(tests.apply(_predicted, axis=1)).assign(
        reynolds=momentum / tests.viscosity_pa_s
    )


def errors(tests, model):
    """r = ln(measured/predicted)."""
    return np.log(tests.cut_size_um / tests[model])


def draw(path):
    from matplotlib.figure import Figure

    tests, span = measurements(), np.array([0.2, 20])
    is_large = tests.diameter_m >= LARGE
    figure = Figure(figsize=(9, 6.2), layout="constrained")
    *panels, key = figure.subplots(2, 3).flat
    for panel, (model, label) in zip(panels, MODELS.items(), strict=True):
        panel.plot(span, span, color="0.3", linewidth=1, label="predicted = measured")
        if model == "iozia-leith":
            by = np.exp(1.645 * 0.35)
            panel.fill_between(
                span,
                span / by,
                span * by,
                alpha=0.15,
                label="90 % prediction range, from test-rig data",
            )
        for rows, style, words in (
            (tests[~is_large], {"color": "0.6", "facecolor": "none"}, "under 150 mm"),
            (tests[is_large], {"color": "C0"}, "of 150 mm or more"),
        ):
            words = f"{len(rows)} tests on {rows.rig.nunique()} rigs {words}"
            panel.scatter(rows.cut_size_um, rows[model], s=16, label=words, **style)
        panel.set(title=label, xscale="log", yscale="log", xlim=span, ylim=span, aspect=1)
        for axis in (panel.xaxis, panel.yaxis):
            axis.set_ticks(_TICKS, list(map(str, _TICKS)))
    key.axis("off")
    key.legend(*panels[-1].get_legend_handles_labels(), loc="center", frameon=False, fontsize=9)
    figure.suptitle("Predicted against measured cut size on test rigs, for each model")
    figure.supxlabel("Measured cut size, µm", fontsize=11)
    figure.supylabel("Predicted cut size, µm", fontsize=11)
    figure.savefig(path, dpi=110)


if __name__ == "__main__":
    draw(HERE.parent / "docs/img/cut-sizes.png")
