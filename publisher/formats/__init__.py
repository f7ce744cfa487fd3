"""Read and write the documents that hold records. Reading is lenient and writing is strict.

`opening` detects a file's format. XML then goes through `xml_repair`, `xml_stream`, `xml_reader`
and `reused_ids`, and lists go through `tables`. `normalize` turns the values into records, and
every reader yields the types in `items`.

`xml_writer`, `csv_writer` and `feeds` write documents, and `validation` checks somebody else's.
Readers and writers share `versions` and `older`.
"""
