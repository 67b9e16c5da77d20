"""Finding designs and explaining them: size, rate, pareto and sweep."""
