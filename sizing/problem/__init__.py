"""From a scenario as written to a problem in SI, with every file read and default filled in."""
