"""Output of `make generate`. Do not edit."""
