from pathlib import Path

import pytest

import sizing
from sizing.output.files import check_target

SIZES = "um,%\n0-5,10\n5-15,30\n15-30,40\n30-50,15\n>50,5"
CASE = '\n[[cases]]\nname = "fine"\nset = { "dust.sizes.file" = "NAME" }\n'
FLOWS = ["--vary", "gas.flow=40;50 m3/s"]


@pytest.fixture
def job(cli):
    """A scenario in a folder of its own, whose case names a size file."""

    def make(name, case=CASE):
        Path("job").mkdir()
        Path("job", name).write_text(SIZES)
        text = cli("example", "dryer-bank").stdout + case.replace("NAME", name)
        Path("job/s.toml").write_text(text, encoding="utf-8")
        return Path("job", name)

    return make


def is_spared(cli, path, *words):
    before = path.read_bytes()
    return "this run's inputs" in cli(*words, status=2).stderr and path.read_bytes() == before


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("lab.csv", ["pareto", "job/s.toml", "-o"]),
        ("lab.csv", ["pareto", "job/s.toml", "--set", "cases=none", "-o"]),
        ("lab.csv", ["sweep", "job/s.toml", *FLOWS, "-o"]),
        ("lab.svg", ["sweep", "job/s.toml", *FLOWS, "--plot"]),
        ("lab.svg", ["pareto", "job/s.toml", "--plot"]),
        ("lab.html", ["size", "job/s.toml", "--report"]),
        ("lab.dxf", ["size", "job/s.toml", "--dxf"]),
        ("lab.svg", ["dust", "job/lab.svg", "--plot"]),
    ],
)
def test_a_cases_size_file(cli, job, name, words):
    path = job(name)
    assert is_spared(cli, path, *words, path)


@pytest.mark.parametrize(("name", "method"), [("a.html", "write_report"), ("a.dxf", "write_dxf")])
def test_from_python(job, name, method):
    path = job(name)
    with pytest.raises(sizing.InputError, match="this run's inputs"):
        getattr(sizing.size(sizing.load("job/s.toml")), method)(path)
    assert path.read_text() == SIZES


@pytest.mark.parametrize("link", [Path.symlink_to, Path.hardlink_to])
def test_through_a_link(cli, job, link):
    path = job("lab.csv")
    link(Path("other.csv"), path.absolute())
    assert is_spared(cli, path, "pareto", "job/s.toml", "-o", "other.csv")


@pytest.mark.parametrize(
    "varied",
    [
        "dust.sizes.file=no.csv;lab.csv",
        'dust.sizes={ file = "lab.csv" }',
        'search.catalogue=["a.csv", "lab.csv#Bids"]',
    ],
)
def test_a_file_that_only_a_sweeps_value_names(cli, job, varied):
    path = job("lab.csv", case="")
    assert is_spared(cli, path, "sweep", "job/s.toml", "--vary", varied, "-o", path)


def test_a_table_and_a_file_that_its_last_and_faulty_row_names(cli, job):
    path, table = job("lab.csv", case=""), Path("rows.csv")
    table.write_text("gas.flow,dust.sizes.file\n" + "50 m3/s,\n" * 500 + "junk,lab.csv\n")
    for target in (path, table):
        assert is_spared(cli, target, "sweep", "job/s.toml", "--table", table, "-o", target)


def test_the_scenario_itself_even_from_another_folder(cli, dryer, monkeypatch):
    path = Path("s.json").absolute()
    path.write_text(dryer.model_dump_json(exclude_unset=True))
    assert is_spared(cli, path, "pareto", "s.json", "-o", path)
    scenario = sizing.load("s.json")
    monkeypatch.chdir(path.parents[1])
    with pytest.raises(sizing.InputError, match="this run's inputs"):
        check_target(path, [".json"], scenario)


def test_an_earlier_output_of_the_same_name_elsewhere_is_replaced(cli, job):
    job("lab.csv")
    Path("lab.csv").write_text("old")
    cli("sweep", "job/s.toml", *FLOWS, "-o", "lab.csv")
    assert Path("lab.csv").read_text().startswith("gas.flow,status")
