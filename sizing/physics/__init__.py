"""Pure functions of SI numbers or arrays, and the thin objects that chain them."""
