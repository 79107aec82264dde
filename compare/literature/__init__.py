"""The published figures, beside the computed ones."""
