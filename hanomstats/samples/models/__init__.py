"""Blocks, covariates and fitted models become adjusted means with their covariance."""
