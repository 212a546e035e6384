"""The measures of closeness to a singularity that the paper compares its distance with."""
