"""Filling gaps in discharge, and the water balance."""
