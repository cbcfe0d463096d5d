"""Critical values, power, sample size and simulation, before there are data."""
