"""Readers of what users supply: numbers, units, prices, documents and tables."""
