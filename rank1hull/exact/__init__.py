"""Exact numbers and small exact linear algebra."""
