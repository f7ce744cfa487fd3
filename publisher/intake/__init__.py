"""Read names, ages, places and statuses, and screen text, for every source of records.

Only what was understood is published. `names`, `ages`, `places`, `statuses`, `dates` and `values`
each read one kind of value. `lines` reads a line from a list or from a shelter's check-in, and
`sentences` reads a message. `screening` finds signs of a death, a child or an illness in any text,
and `records` applies it to whole records. The words to look for come from the language catalogues,
through `phrases` and `lexicon`.
"""
