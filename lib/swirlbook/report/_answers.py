"""Folded answers to the lessons' exercises."""

from swirlbook.report.lesson import answer as answer
