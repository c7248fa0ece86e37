"""Assets and risk, assembled and solved: dispatch, commitment, areas and ADMM."""
