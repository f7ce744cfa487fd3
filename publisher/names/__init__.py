"""How names are folded, filed and ranked. Pure; `site/search/` runs the same steps on these tables."""
