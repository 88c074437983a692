"""The Python side of the page: JSON messages in, JSON messages out."""
