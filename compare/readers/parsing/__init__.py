"""What several formats are made of: the names of arrays, long runs of numbers, and XML."""
