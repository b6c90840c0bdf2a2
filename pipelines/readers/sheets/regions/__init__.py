"""A grid's regions: titles, pairs, footers and tables, each turned upright under its header."""
