"""Each kind of file, and the DataFrame, as a table of cells."""
