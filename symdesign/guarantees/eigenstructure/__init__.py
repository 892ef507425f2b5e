"""What can be proved of a static design from the eigenvectors that its closed loops share."""
