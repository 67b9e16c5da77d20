"""The engine: evaluate designs, narrow them to the limits, and find the best."""
