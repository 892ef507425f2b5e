"""What a plant allows, found exactly: eigenvectors, subspaces, steady states and obstacles."""
