"""How long 1 MB of YAML takes to read, over the same data in TOML.

Run it with `python -m tests.benchmarks.reading`.
"""

import io
import random
import sys
import tempfile
import time
from pathlib import Path

import tomli_w
from ruamel.yaml import YAML

from sizing.reading.documents import read_document

TARGET = 10


def documents():
    """Each is close to the limit of 1 MB in the longer of its two forms."""
    draw = random.Random(0)
    quotes = [
        {
            "vendor": f"Vendor {n % 50}",
            "model": f"M-{n}",
            "type": "lapple",
            "diameter": f"{draw.randrange(200, 3000)} mm",
            "price": round(draw.uniform(1e3, 1e5), 2),
        }
        for n in range(9_000)
    ]
    numbers = [round(draw.uniform(0, 100), 6) for _ in range(65_000)]
    return {"quotes": {"search": {"catalogue": quotes}}, "numbers": {"sizes": {"mass": numbers}}}


def seconds(path):
    times = []
    for _ in range(5):
        start = time.process_time()
        read_document(path)
        times.append(time.process_time() - start)
    return min(times)


def main():
    ratios = []
    with tempfile.TemporaryDirectory() as folder:
        as_toml, as_yaml = Path(folder, "x.toml"), Path(folder, "x.yaml")
        for name, data in documents().items():
            writer, text = YAML(typ="safe"), io.StringIO()
            writer.default_flow_style = False
            writer.dump(data, text)
            as_yaml.write_text(text.getvalue())
            as_toml.write_text(tomli_w.dumps(data))
            assert read_document(as_yaml) == read_document(as_toml) == data
            toml, yaml = seconds(as_toml), seconds(as_yaml)
            ratios.append(yaml / toml)
            print(
                f"{name}: {as_yaml.stat().st_size / 1e6:.2f} MB of YAML in {yaml:.2f} s, "
                f"TOML in {toml:.2f} s: {yaml / toml:.1f} times (at most {TARGET})"
            )
    return max(ratios) > TARGET


if __name__ == "__main__":
    sys.exit(main())
