"""Documents: their content as data, and one writer for each format."""
