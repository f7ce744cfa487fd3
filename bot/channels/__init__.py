"""The ways a message comes in and its reply goes out. `providers` lists those with an account."""
