"""The scenario as written: its schema and defaults, overrides, catalogues and sweep rows."""
