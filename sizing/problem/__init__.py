"""A scenario resolved to a `Problem`: plain SI data, with every file read and default filled in."""
