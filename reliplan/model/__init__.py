"""Plain values that the layers above hand to each other. They read no file and print nothing."""
