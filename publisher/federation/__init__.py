"""Records coming from and going to other registries.

From a partner's address: `schedule`, `pulling`, then `archives` or `paging` by the kind of feed, over `fetching`,
`mirror` and `places`. What they fetch is stored by `publisher.importing`.
Going out: `exporting` for files, and `selecting` and `keys` for the API.
"""
