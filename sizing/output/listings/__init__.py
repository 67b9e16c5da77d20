"""The blocks of the commands that list things: fronts, sweeps, size files and types."""
