"""Readers of plants as engineers store them."""
