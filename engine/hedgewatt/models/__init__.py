"""The feasible set, and one module per risk model."""
