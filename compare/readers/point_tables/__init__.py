"""Fields in a table: `file` reads one whose header names the columns, and hands any other to `headerless`."""
