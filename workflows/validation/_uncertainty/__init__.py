"""One budget for all the errors of a prediction."""
