"""From pool results to each sample's probability and call."""
