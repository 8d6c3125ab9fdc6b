"""A second chance that is planned beforehand."""
