"""The messages of the API, generated from proto/unmix/v1."""
