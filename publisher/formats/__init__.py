"""Reading and writing the documents that records travel in. Reading is generous and writing is strict.

`opening` tells a file's kind. XML goes through `xml_repair`, `xml_stream`, `xml_reader` and `reused_ids`, and
lists through `tables`. `mending` makes records of their values, and every reader yields `items`.
`xml_writer`, `csv_writer` and `feeds` write, and `validation` judges another's document. `versions` and `older`
serve them all.
"""
