"""Folded answers to the lessons' exercises."""

import html

from IPython.display import display


def answer(text: str) -> None:
    """Show `text` behind a fold, which the reader opens after trying the exercise."""
    folded = f"<details><summary>Answer</summary><p>{html.escape(text)}</p></details>"
    display({"text/html": folded, "text/plain": f"Answer: {text}"}, raw=True)
