"""The search: the best design within the limits, found exactly without trying every design.

A design is a candidate (a type, a quote or the existing bank), a count and a diameter. Fix the
candidate and the count, and what is left is a *grid line*: the diameters in rising order, from a
grid or a list. Along a grid line every metric only rises or only falls, except a cost, which is a
rising part plus a falling part. The method rests on that, and has three steps.

1. `space` lays out the grid lines, each as one interval of indices.
2. `feasible` narrows the intervals by one limit after another, the quickest to evaluate first.
   A limit on a monotone metric cuts off one end of an interval, which bisection finds. A limit on
   a cost may split it. The intervals that remain hold exactly the feasible designs.
3. `optimise` finds the best of them. A monotone objective is best at an end of an interval, and a
   cost is minimised by branch and bound. Or `pareto` evaluates them all, and keeps the front.

Where a metric is a power of the diameter, or an efficiency model obeys a similarity law, steps 2
and 3 take a shortcut to the same answer. The numerical methods are in `constraints`.

Every step gets its figures from `evaluation`, which applies the physics to arrays of designs.
Problems that differ only in their numbers, such as a sweep's rows, are searched together as a
`Batch`, and `columns` turns their numbers into arrays. One sizing is a batch of one.

For two banks in series, `two_stages` takes the designs that step 2 leaves, and pairs them.

Start reading at `optimise.optimum`.
"""
