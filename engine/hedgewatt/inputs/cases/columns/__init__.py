"""The columns of the units table, each declared once."""
