"""Analysis-of-means charts: each group against the centre of all."""
