"""Records coming from and going to other registries.

From a file: `files`, with `lists` and `rosters` for a list without ids, and `undoing`.
From a partner's address: `schedule`, `pulling`, then `archives` or `paging` by the kind of feed, over `fetching`,
`mirror` and `places`. Both end in `importing`, and `vanishing` tells whom a source has dropped.
Going out: `exporting` for files, and `selecting` and `keys` for the API.
"""
