"""The daily round: extend a desk, settle its bids, carry the state, and submit again."""
