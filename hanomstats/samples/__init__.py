"""Every form of input becomes one validated, grouped sample."""
