"""Stations that run with repair or replacement, and are judged by their time added up."""
