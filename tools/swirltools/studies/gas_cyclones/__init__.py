"""What the cut-size paper and the optimization thesis share."""
