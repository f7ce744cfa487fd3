"""Records coming from and going to other registries."""
