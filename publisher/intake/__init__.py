"""The one reading of names, ages, places and statuses, and the one screening of text, for every way in.

It publishes only what it understood. `names`, `ages`, `places`, `statuses`, `dates` and `values` each read one
kind of value. `lines` reads a line of a list or of a shelter's door, and `sentences` a message. `screening` finds
the signs of a death, a child or an illness in any text, and `records` applies it to whole records. The words come
from the language catalogues, through `phrases` and `lexicon`.
"""
