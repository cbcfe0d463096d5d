"""Multiple comparisons with a control."""
