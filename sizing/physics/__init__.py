"""The physics of cyclones, as pure functions of SI numbers or arrays.

The correlations are in `efficiency`, `pressure_drop`, `saltation`, `gas`, `viscosity`,
`size_distribution` and `cost`. Their symbols are those of docs/models.md. No original paper was
consulted: each names its authors, and says what it was checked against.

A few thin objects chain them. A `Bank` is cyclones of one `Shape` that share a `Stream`, an
`Operation` is that bank behind the upstream banks of one `Duty`, and `Costs` adds up all the
duties. `metrics` lists the figures that are read from those.
"""
