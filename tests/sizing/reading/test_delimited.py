from sizing.reading.delimited import read_delimited


def test_a_comma_and_a_space_separate_cells_that_hold_spaces():
    rows, _, _ = read_delimited("Sieve, Retained\nNo. 40, 2\nNo. 60, 8\n", spaces_split=True)
    assert rows == [["Sieve", "Retained"], ["No. 40", "2"], ["No. 60", "8"]]
