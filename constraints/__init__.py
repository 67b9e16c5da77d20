"""Exact search under limits on integer grids. It serves `sizing` and is not a public interface."""
