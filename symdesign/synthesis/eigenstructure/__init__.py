"""Finding static gains by shared eigenvectors (docs/method.md). Start reading at `route`."""
