"""Report writers. A report is a `Document`, which every format renders."""
