"""The estimator and results interface that charts, control comparisons and tests share."""
