"""The file as written: its schema, overrides, catalogues and variations."""
