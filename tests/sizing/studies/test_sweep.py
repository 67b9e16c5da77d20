import multiprocessing
import os
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal
from pytest import approx

import sizing
from sizing.physics.metrics import METRICS

KEYS = [metric.key for metric in METRICS.values()]


@pytest.mark.parametrize("rate", [False, True])
@pytest.mark.parametrize(
    ("example", "vary"),
    [
        ("dryer-bank", {"gas.flow": "5..500:4 m3/s", "dust.density": "900;2500 kg/m3"}),
        (
            "dryer-bank",
            {"model.efficiency": "lapple;barth;leith-licht", "search.objective": "cost;count"},
        ),
        (
            "dryer-bank",
            {
                "limits.efficiency.min": [0.7, "80 %"],
                "cost.interest": [0, 0.1],
                "model.k": [12, 18],
            },
        ),
        ("dryer-bank", {"limits.count.max": [3, 30], "search.diameter_step": "0;50 mm"}),
        ("precleaner", {"dust.sizes.d63": "30;45;60 um", "upstream.1.count": [1, 2]}),
        ("boiler-multicyclone", {"gas.temperature": "150;250 degC", "dust.loading": "1;2 g/Nm3"}),
        ("vendor-quotes", {"gas.flow": "50;100 %", "cases.1.hours_per_year": [0, 6000]}),
    ],
)
def test_each_row_is_what_a_run_of_its_own_gives(example, vary, rate):
    scenario = sizing.load(f"example:{example}")
    scenario = scenario.with_overrides({"design": {"type": "1", "diameter": "1 m", "count": 32}})
    rows = sizing.sweep(scenario, vary, rate=rate)
    for row in rows.astype(object).where(rows.notna(), None).to_dict("records"):
        alone = (sizing.rate if rate else sizing.size)(
            scenario.with_overrides({k: row[k] for k in vary})
        )
        assert row["status"] == alone.status
        design = alone.design or dict.fromkeys(row)
        assert row["type"] == design["type"]
        found, expected = (np.array([each[key] for key in KEYS], float) for each in (row, design))
        np.testing.assert_allclose(found, expected, rtol=1e-7)


def test_rows_keep_their_order_and_a_bad_one_stops_nothing(dryer):
    rows = sizing.sweep(
        dryer, {"gas.flow": ["50 m3/s", "-1 m3/s", "5000 m3/s"], "model.k": [16, 12]}
    )
    assert list(rows["model.k"]) == [16, 12] * 3
    assert list(rows.status[::2]) == ["optimal", "error", "infeasible"]
    assert rows.annual_cost[0] == approx(143_306.96) and rows.annual_cost[2:].isna().all()
    assert "gas.flow" in rows.message[2] and "no design" in rows.message[4]


@pytest.mark.parametrize(
    ("vary", "message"),
    [
        ({"gas.flwo": ["1 m3/s"]}, 'did you mean "flow"'),
        ({"gas.flow": "1..9:4000 m3/s", "model.k": "1..9:4000"}, "limit of 10,000,000"),
        ({"gas.flow": "30..60 m3/s"}, "from..to:points"),
        ({"gas.flow": "100,150 lb/h"}, "put ; between"),
        ({"design.count": [4, 8]}, "add --rate"),
        ({"gas.flow": []}, "nothing to sweep"),
    ],
)
def test_a_bad_plan_stops_before_it_starts(dryer, vary, message):
    with pytest.raises(sizing.InputError, match=message):
        sizing.sweep(dryer, vary)


def test_a_range_reads_thousands_as_a_single_value_does(dryer):
    rows = sizing.sweep(dryer, {"gas.flow": "30,000..60,000:3 acfm"})
    assert list(rows["gas.flow"]) == ["30000 acfm", "45000 acfm", "60000 acfm"]


def test_a_table_in_any_form(dryer):
    header = ["gas.flow [m3/h]", "dust.density", "search.objective", "Notes"]
    cells = [[180_000, "1.2 g/cm3", "power", "Ask"], ["50 m3/s", None, "count", None]]
    Path("a.csv").write_text(
        "What-ifs\n\nGAS.FLOW (m3/h);dust.density;search.objective\n"
        "180 000;1,2 g/cm3;power\n50 m3/s;;count\n",
        encoding="utf-16",
    )
    book = openpyxl.Workbook()
    for row in (header, *cells):
        book.active.append(row)
    book.save("a.xlsx")
    for table in ("a.csv", Path("a.xlsx"), pd.DataFrame(cells, columns=header)):
        assert list(sizing.sweep(dryer, table=table).diameter_m) == [0.791, 1.851]


@pytest.fixture
def elsewhere(tmp_path):
    """A folder for workers, from which the test's relative paths lead nowhere."""
    (tmp_path / "workers").mkdir()
    return str(tmp_path / "workers")


@pytest.mark.slow
def test_results_are_the_same_on_any_executor_and_workers_need_no_files(dryer, elsewhere):
    Path("fine.csv").write_text("um,%\n0-5,10\n5-15,30\n15-30,40\n30-50,15\n>50,5")
    Path("coarse.csv").write_text("um,%\n0-15,20\n15-30,40\n30-90,40")
    scenario = sizing.Scenario.model_validate(dryer.model_dump())  # its paths stay relative
    vary = {"gas.flow": "20..80:110 m3/s", "dust.sizes.file": ["fine.csv", "coarse.csv", "no.csv"]}
    alone = sizing.sweep(scenario, vary)
    assert set(alone.status) == {"optimal", "error"}
    spawn = multiprocessing.get_context("spawn")
    for executor in (ThreadPoolExecutor(2), ProcessPoolExecutor(2, spawn, os.chdir, (elsewhere,))):
        with executor:
            assert_frame_equal(
                sizing.sweep(scenario, vary, executor=executor), alone, check_exact=True
            )


@pytest.mark.slow
def test_the_command_gives_the_same_on_processes_and_on_a_dask_cluster(cli):
    from distributed import LocalCluster

    words = ["sweep", "example:vendor-quotes", "--vary", "gas.flow=20..80:250 m3/s", "-o", "-"]
    alone = cli(*words).stdout
    assert len(alone.splitlines()) == 251
    assert cli(*words, "--jobs", 2).stdout == alone
    loopback = {"host": "127.0.0.1", "dashboard_address": None, "worker_dashboard_address": None}
    with LocalCluster(n_workers=2, threads_per_worker=1, **loopback) as cluster:
        assert cli(*words, "--scheduler", cluster.scheduler_address).stdout == alone
