"""Mathematics with no hydrology in it."""
