"""Estimate a prevalence from pooled results, and plan the survey that will."""
