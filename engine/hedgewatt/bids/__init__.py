"""The forms of a bid: how each is made, and how it clears. docs/bids.md has the mathematics."""
