"""Read files that hold lists as plain sheets of rows, without interpreting any column.

`sheets` chooses the reader. Tabular files are read by `delimited`, `workbook` and `json_rows`.
Documents are read by `word`, `pdf`, `web_page` and `plain_text`, which each produce `blocks` in
reading order and turn them into one sheet.
"""
