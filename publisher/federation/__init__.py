"""Exchange records with other registries.

Incoming: `schedule` decides when to pull, and `pulling` finds a source's feeds. `archives` or
`paging` reads each, depending on its kind. They download with `fetching`, store with `mirror`
(through `publisher.importing`) and keep their position in `cursors`.

Outgoing: `exporting` makes files, and `selecting` and `keys` serve the API.
"""
