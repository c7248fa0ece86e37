"""Each kind of asset with its rules, and the network."""
