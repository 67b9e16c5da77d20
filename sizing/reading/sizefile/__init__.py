"""Reading a particle size distribution from a lab's file, whatever its layout.

Labs share no format. So the reader finds everything that could be a size table, takes the one with
the best evidence, and refuses the file if two fit equally. `reader.read_size_file` runs the steps:

1. `find_tables` looks down and across each sheet for sizes, and for the amounts beside them.
2. `choose_tables` picks the best of those. If the user names the cells, `given_cells` replaces
   these two steps.
3. `samples` groups the columns that describe one dust, and `choices` picks the user's.
4. `metadata` reads the unit, any stated percentiles and an unlabelled pan from around the table.
5. `checks` refuses sizes and amounts that can't be read safely.
6. `distribution` decides which class edge the sizes are, and builds the distribution.
7. `warnings` says what was assumed, and which signs in the file disagree.

That reading is a proposal. `pinned_keys` gives the keys with which a scenario keeps it.

The steps pass around a `table.Table`: one `size_column.SizeColumn`, and an
`amount_column.AmountColumn` for each numeric column beside it. Those get their cells from `grid`
and their headings from `header`. `cells` parses one cell, `keywords` holds the words that labs use
in headings, and `sieves` turns sieve numbers into openings.

A table is *long* if its sizes run down the sheet, and *wide* if they run across. `grid` transposes
a wide one, so a "column" elsewhere in this package may be a row of the file.
"""

from sizing.reading.sizefile.choices import ChoiceNeeded
from sizing.reading.sizefile.reader import SizeFile, pinned_keys, read_size_file

__all__ = ["ChoiceNeeded", "SizeFile", "pinned_keys", "read_size_file"]
