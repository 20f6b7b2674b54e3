"""What serves the comparison of cut-size models by Mumcu and Avcı."""
