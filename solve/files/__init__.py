"""Reads robots and motions as people keep them, and writes results without losing a file."""
