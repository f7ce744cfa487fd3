"""The web server for providers, partners and volunteers, and its background jobs."""
