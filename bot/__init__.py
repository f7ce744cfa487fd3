"""The conversation, its channels, the outbox and the gateway that runs them."""
