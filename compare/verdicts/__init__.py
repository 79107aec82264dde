"""Levels become pass, fail or inconclusive."""
