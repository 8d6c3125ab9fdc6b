"""Speed against peers, and growth with size. Run `make bench`."""
