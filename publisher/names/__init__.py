"""How names are folded, indexed and ranked. There is no I/O here.

`site/search/` runs the same steps in the browser, on the tables that `tables` exports. Scores are
whole numbers throughout, so that both get the same. Start reading at `search`.
"""
