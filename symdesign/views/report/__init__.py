"""A design as a document: `contents` says what is in it, and `render` sets it as HTML or LaTeX."""
