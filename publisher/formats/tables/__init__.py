"""Files that hold lists, read as plain sheets of rows. Nothing here knows what a column means.

`sheets` chooses the reader. Tables are read by `delimited`, `workbook` and `json_rows`. Documents are read by `word`,
`pdf`, `web_page` and `plain_text`, which find `blocks` in reading order and make one sheet of them.
"""
