"""The checks that find suspect values. docs/methods/screening.md describes them."""
