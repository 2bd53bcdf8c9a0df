"""The paper's results, checked on generated data. Run ``python -m paper_checks``."""
