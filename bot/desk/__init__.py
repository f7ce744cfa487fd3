"""The pages and commands of the review desk. Its rules are in `publisher.review`.

Volunteers sign in through `accounts` and work in the pages of `web`, or with `reunite review` in
`commands` and `terminal`.
"""
