"""Summary tables, charts and exports, from plain frames."""
