"""The ways in which a message reaches the conversation, and its reply goes back."""
