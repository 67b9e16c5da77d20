"""Everything on the way out: JSON, the terminal, tables, plots and the report."""
