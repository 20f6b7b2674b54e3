"""What serves one paper: its checks, its charts and its CFD cases."""
