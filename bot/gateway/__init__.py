"""The ASGI application that providers, partners and volunteers talk to, and the work that runs beside it."""
