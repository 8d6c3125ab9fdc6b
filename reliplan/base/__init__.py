"""What every layer may use: errors, limits, files, and the way that numbers are written."""
