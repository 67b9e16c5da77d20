"""YAML means what ruamel.yaml's own loader makes of it."""

import io
import warnings
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from ruamel.yaml import YAML

from sizing import InputError
from sizing.reading.documents import read_document

SCALARS = (
    "1e-5 1E5 1.e3 .5 -.5 +1 010 0o10 0x1F 0b11 1_000 1:30 no No yes on off y true True FALSE ~ "
    "null .inf -.INF 2024-01-05 2024-01-05T10:00:00Z '1e-5' \"no\" 1,5 5% µm C:/x a#b"
)
DOCUMENTS = [
    *(f"a: {scalar}\nb: [{scalar}]" for scalar in SCALARS.split()),
    "a:\nb: ''\nc: !!str 010\nd: !!float 1\ne: ! 5\nf: !!map {g: !!seq [1]}",
    "%YAML 1.1\n---\na: [no, 010, 1:30]",
    "%YAML 1.2\n---\na: [no, 010, 1:30]\n...\n",
    "a: &x {p: 1, q: 2}\nb: &y {q: 3, r: 4}\nc: {r: 5, <<: [*x, *y]}\nd: {<<: *x, '<<': 1}",
    "a: &x 1\nb: *x\nc: &x [2]\nd: *x",
    "a: &with.dot {p: 1}\nb: *with.dot",
    "a: |\n  one\n  two\nb: >-\n  three\n  four\n",
    'a: "\\/ \\u00b5 \\ud83d"\nb: {c: http://x?y, "d":1}\n304: 😀',
]


def read(text):
    Path("x.yaml").write_text(text, encoding="utf-8")
    return read_document(Path("x.yaml"))


def reference(text):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return YAML(typ="safe", pure=True).load(text)


@pytest.mark.parametrize("text", DOCUMENTS)
def test_a_document_keeps_its_meaning(text):
    assert repr(read(text)) == repr(reference(text))


def test_an_ordered_mapping_is_a_table():
    assert read("a: !!omap\n- p: 1\n- q: !!omap [r: 2]") == {"a": {"p": 1, "q": {"r": 2}}}


def test_the_scalars_are_those_of_yaml_1_2():
    assert read("a: [1e-5, no, 010]") == {"a": [0.00001, "no", 10]}


TEXTS = st.text("ab01 .:-#'\"{[,?&*!é\n", max_size=6).map("a{}".format)
DATA = st.recursive(
    TEXTS | st.integers() | st.floats(allow_nan=False) | st.booleans() | st.none(),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(TEXTS, inner, max_size=3),
    max_leaves=8,
)


@settings(max_examples=150)
@given(DATA, st.booleans())
def test_written_data_is_read_back(data, flow):
    writer, text = YAML(typ="safe", pure=True), io.StringIO()
    writer.default_flow_style = flow
    writer.dump({"a": data}, text)
    assert read(text.getvalue()) == {"a": data}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a: 1\nb: {c: 1,\n  c: 2}", 'duplicate key "c" .at line 3'),
        ("a: *x", "undefined alias"),
        ("a: 1\n---\nb: 2", "single document"),
        ("a: {<<: 5}", "needs a mapping"),
        ("a: !!omap [p: 1, p: 2]", "duplicate key"),
        ("a: !!omap [1]", "can.t read the tag"),
        ("a: !!int x", 'can.t read "x"'),
        ("a: 2024-13-45", "quote it"),
        ("a: !!python/name:print", "can.t read the tag"),
        ("[a]: 1", "needs quotes"),
        ("a: \x07", "not valid YAML"),
        ("a: [" + "1, " * 40_000 + "\nb: }", "not valid YAML.*line 2"),
    ],
    ids=lambda text: ascii(text[:20]),
)
def test_a_fault_is_named(text, message):
    with pytest.raises(InputError, match=message):
        read(text)
