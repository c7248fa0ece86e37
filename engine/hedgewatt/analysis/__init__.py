"""Solving, checking and evaluating schedules; frontiers and backtests."""
