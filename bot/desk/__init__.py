"""The review desk. `actions` and `queues` serve both the web pages in `web` and `reunite review` in `commands`."""
