"""Reaeration from the daily oxygen cycle (Matsuo and Yotsukura)."""
