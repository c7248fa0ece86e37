"""Exclusive groups of whole-day blocks. See docs/blocks.md."""
