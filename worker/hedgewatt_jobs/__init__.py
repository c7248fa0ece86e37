"""The queue and the store. Internal: use the command line or the HTTP routes."""
