"""Calling what is judged by its name. Families write "the lot", and so do released plugins."""

import re

# "lot.size" is a key, and stays.
_LOT = re.compile(r"\b([Ll])ot(?=s?\b(?!\.size))")
_FROM_THE_LOT = re.compile(r"\bfrom the (?:whole )?lot\b")


def about(subject: str, text: str) -> str:
    """A family's sentence, with `subject` for the lot. Not for a user's own text, or one that quotes a log."""
    if subject == "design":
        text = _FROM_THE_LOT.sub("from those built to the design", text).replace("the whole lot", "the design")
    return _LOT.sub(lambda found: subject.capitalize() if found[1] == "L" else subject, text)
