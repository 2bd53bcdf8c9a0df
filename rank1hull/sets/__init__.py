"""What a rank-one set is: its data, the named families, and its structure."""
