"""Writes the native engine and one prepared robot as a C library."""
