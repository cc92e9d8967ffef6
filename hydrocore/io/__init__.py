"""Bytes to a Station."""
