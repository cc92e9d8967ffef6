"""L–Q curves for rivers that nobody samples, from the attributes of catchments that are sampled."""
