"""The pydantic schema of a scenario, with one module for each section of the file.

A key's default stands beside the key, in its section's class. `fields` has the kinds of value that
keys take. The classes' names and docstrings are published by `cyclone-sizing schema`.
"""
