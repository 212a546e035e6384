"""Turns the exact systems into C and numpy evaluators, PHCpack input and start solutions."""
