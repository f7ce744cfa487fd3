"""Lists and files into the store, and out again by undo.

`files` imports one file. PFIF is stored as it comes. A list goes through `tables`, which finds its `sections`
(with `layouts`, `headers`, `headings`, `titles` and `chat_lines`), settles its `columns`, and reads each row as one
of its `entries` (with `row_signs`, `row_status` and `row_age`). `other_rows` and `footnotes` add what the rest of
the file says of them. `lists` then turns them into records: `rosters` and `misread` know the people of earlier
copies, and `barred` those who must stay off the site. `storing` writes, `report` and `summary` tell the operator,
and `undoing` takes an import back.
"""
