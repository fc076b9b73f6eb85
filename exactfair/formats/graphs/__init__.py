"""Graph files and partition files."""
