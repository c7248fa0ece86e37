"""The HTTP routes and the command line. Its Python names are internal."""
