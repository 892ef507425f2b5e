"""Writing results: design records, certificates and exported gains."""
