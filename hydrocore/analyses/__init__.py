"""Each analysis as the front ends offer it: from the settings to a call, and from its results to one View."""
