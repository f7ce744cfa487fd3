"""Import lists and files into the store, and undo an import.

`files` imports one file. PFIF is stored as it comes. A list goes through these steps:

1. `tables` finds the list's `sections`, using `layouts`, `headers`, `headings`, `titles` and
   `chat_lines`.
2. `columns` decides the role of each column: which field or question it holds.
3. `entries` reads each row as a person and a note, using `row_signs`, `row_status` and `row_age`.
4. `other_rows` and `footnotes` add what the rest of the file says about each person.
5. `lists` turns the entries into records. `rosters` and `first_release` recognize the people of
   earlier copies of the list, and `barred` recognizes those who must stay off the site.
6. `storing` writes the records, and `report` and `summary` tell the operator what happened.

`undoing` takes an import back.
"""
