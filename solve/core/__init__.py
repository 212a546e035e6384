"""The singularity distance: from a robot and a metric to results."""
