"""Records in; a static site, search and feeds out."""
