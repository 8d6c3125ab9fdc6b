"""Logs: from the file that a lab saved to a list of events."""
