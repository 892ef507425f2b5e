"""What a plant allows: the pencil, closed forms, ranks, subspaces and obstacles."""
