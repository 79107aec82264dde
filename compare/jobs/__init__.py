"""What the commands do. Each job builds its own document."""
