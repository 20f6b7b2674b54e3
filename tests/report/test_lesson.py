"""Folded answers, animations and checks of algebra."""

import base64
import io

import numpy as np
import pytest
import sympy
from matplotlib.figure import Figure
from PIL import Image, ImageSequence

from swirlbook.errors import InputError
from swirltools.report import lesson


@pytest.fixture
def shown(monkeypatch):
    views = {}
    monkeypatch.setattr(lesson, "display", lambda content, **_: views.update(content))
    return views


def test_an_answer_is_folded_and_escaped(shown):
    lesson.answer("w < u")
    assert shown["text/html"] == "<details><summary>Answer</summary><p>w &lt; u</p></details>"


def test_an_animation_shows_each_frame_in_turn(shown):
    figure = Figure(figsize=(2, 1), layout="none")
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, 1), ylim=(-1, 1))
    axes.axis("off")
    (dot,) = axes.plot([], [], "ko")
    lesson.animate(figure, lambda x: dot.set_data([x], [0]), [0.2, 0.5, 0.8], shows="A dot.")
    with Image.open(io.BytesIO(base64.b64decode(shown["image/png"]))) as image:
        dark = [np.asarray(frame.convert("L")) < 100 for frame in ImageSequence.Iterator(image)]
    places = [np.nonzero(frame)[1].mean() / frame.shape[1] for frame in dark]
    assert places == pytest.approx([0.2, 0.5, 0.8], abs=0.01)


def test_a_heavy_animation_is_refused(shown):
    figure, noise = Figure(figsize=(4, 4)), np.random.default_rng(0).random((4, 360, 360))
    with pytest.raises(InputError, match="fewer frames"):
        lesson.animate(figure, figure.figimage, noise, shows="Noise.")


def test_a_wrong_identity_fails():
    x = sympy.Symbol("x")
    with pytest.raises(AssertionError, match=r"differ by 2\*x"):
        lesson.assert_identity((x + 1) ** 2, x**2 + 1)
