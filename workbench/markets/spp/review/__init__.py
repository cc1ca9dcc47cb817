"""Data checks that only warn, and what the committed intervals need."""
