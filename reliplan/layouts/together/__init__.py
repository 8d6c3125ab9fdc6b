"""Units that start together and are judged by their age."""
