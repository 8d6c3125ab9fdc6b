"""Sequential testing of a finite lot (Jeon and Ahn)."""
