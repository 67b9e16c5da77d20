"""The entry point of `cyclone-sizing` and of `python -m sizing`."""

import gc
import os
import sys


def run() -> None:
    """Start the command line. Most of a run is imports, so they are spared what they don't need."""
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "1")  # looking for them reads every package
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # there is no matrix work to share out
    gc.disable()
    from sizing.cli import main

    for name in sys.argv[1:2]:
        main.commands.get(name)  # loads the command's module
    gc.freeze()  # what is loaded by now lives to the end, so no collection need walk it
    gc.enable()
    main(prog_name="cyclone-sizing")


if __name__ == "__main__":
    run()
