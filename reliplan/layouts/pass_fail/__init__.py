"""Units that each pass or fail, judged by their totals."""
