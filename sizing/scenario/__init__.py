"""Everything on the way in: units, files, the schema, overrides, and the problem in SI."""
