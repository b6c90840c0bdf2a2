"""One table's rows to records, and the fate of each of its cells."""
