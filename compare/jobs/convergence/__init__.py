"""The report that `validate` and `grade` share: errors, rates and a verdict for each ladder."""
