"""Exact search under limits on integer grids, in NumPy alone.

A *grid line* is a row of points numbered 1, 2, 3 and so on. A point is a pair (line, index), and
a set of points is held as intervals of indices. Every function works on many lines at once.

    intervals    sets of points, and their positions along a line
    limits       when a value meets a bound
    narrowing    the points at which a function is within a bound
    minimum      the points at which a function is least
    dominance    the points that no other beats in every objective: a Pareto front
    fronts       a front's knee, slope and even sample
    roots        root finding
    relaxation   the least factor by which limits must be loosened
    arrays       names for the array types

The package serves `sizing` and is not a public interface.
"""
