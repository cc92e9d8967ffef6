"""What is wrong with a record, and which analyses it can bear."""
