"""The private binding to the compiled core."""
