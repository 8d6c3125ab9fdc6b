"""Finding the line of each key in TOML text, which the parser does not report."""

import re

_NAME = r"""(?:[\w-]+|"[^"\n]*"|'[^'\n]*')"""
_PATH = rf"{_NAME}(?:[ \t]*\.[ \t]*{_NAME}){{0,8}}"
# Strings and comments are matched too, with no group, so that nothing inside them is taken for a key.
_TOKEN = re.compile(
    rf"""^[ \t]*\[(?P<array>\[)?[ \t]*(?P<table>{_PATH})[ \t]*\]|^[ \t]*(?P<key>{_PATH})[ \t]*=|(?P<row>\{{)"""
    r"""|"{3}[\s\S]*?"{3}|'{3}[\s\S]*?'{3}|"(?:\\.|[^"\n])*"|'[^'\n]*'|#.*""",
    re.MULTILINE,
)


def key_lines(text: str) -> dict[str, int]:
    """The first line of each table, key and row, by a path such as "test.units" or "test.stop_times[2]"."""
    lines: dict[str, int] = {}
    row_counts: dict[str, int] = {}
    table = ""
    name = ""
    line = 1
    position = 0
    for token in _TOKEN.finditer(text):
        if not token.lastgroup:
            continue
        line += text.count("\n", position, token.start())
        position = token.start()
        if token["table"]:
            name = _bare(token["table"])
            table = name
        elif token["key"]:
            name = f"{table}.{_bare(token['key'])}".lstrip(".")
        lines.setdefault(name, line)
        # Both [[name]] and an opening brace start the next row of the latest name.
        if token["array"] or token["row"]:
            index = row_counts.get(name, 0)
            row_counts[name] = index + 1
            row = f"{name}[{index}]"
            lines[row] = line
            if token["array"]:
                table = row
    return lines


def _bare(path: str) -> str:
    """A dotted path without its quotes and spaces."""
    return re.sub(r"""["' \t]""", "", path)


def line_of(key: str, lines: dict[str, int]) -> int:
    """The key's line or, if it is missing, that of the table that lacks it. 0 if there is neither."""
    while key and key not in lines:
        parent_end = max(key.rfind("."), key.rfind("["), 0)
        key = key[:parent_end]
    return lines.get(key, 0)
