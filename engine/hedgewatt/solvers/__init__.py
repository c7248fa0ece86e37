"""Programs and the methods that solve them. Nothing here knows of power."""
