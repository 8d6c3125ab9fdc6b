"""Templates for documents, charts and new plugins."""
