"""Verdicts, certificates, counterexamples and facet classes."""
