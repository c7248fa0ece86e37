"""The best schedule for each of many price days. Arrays are [day, unit, period], look-ahead included."""
