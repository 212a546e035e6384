"""Other solvers, each given singdist's reduced formulation and timed on its solving alone."""
