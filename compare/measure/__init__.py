"""A case and a result become a measured level."""
