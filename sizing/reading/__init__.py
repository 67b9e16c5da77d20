"""Text, numbers, units and files, read the same way wherever they appear."""
