"""Spreadsheets and CSV.

A file becomes sheets of rows (`delimited`, `workbook`), and a sheet becomes sections, each with a title and a header
(`sections`). A section with PFIF's own columns holds records (`pfif_rows`); any other is a list of people (`entries`).
"""
