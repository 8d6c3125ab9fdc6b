"""A commented example spec for each built-in family, with made-up logs."""
