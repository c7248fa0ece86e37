"""ERCOT's `BidSet`. docs/market-files.md has its rules and their sources."""
