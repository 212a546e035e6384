"""The mathematics, stated once and exactly: metrics, varieties, Lagrange systems and proofs."""
