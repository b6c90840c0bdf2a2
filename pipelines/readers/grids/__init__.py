"""Workbooks and delimited text to grids of text."""
