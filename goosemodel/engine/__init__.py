"""The population model: random years, the yearly projection and matrix analysis."""
