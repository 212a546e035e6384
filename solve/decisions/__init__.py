"""Decisions that rest on the distance: safe paths, maps, a home pose and better designs."""
