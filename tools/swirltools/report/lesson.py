"""What the lessons use besides a `Report`: folded answers, animations and checks of algebra."""

import base64
import html
import io
from collections.abc import Callable, Iterable
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from IPython.display import display
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from swirlbook.errors import InputError

__all__ = ["animate", "answer", "assert_identity"]

#: Animations are stored in the notebooks, and so in the repository.
_MOST_BYTES = 250_000


def answer(text: str) -> None:
    """Show `text` behind a fold, which the reader opens after trying the exercise."""
    folded = f"<details><summary>Answer</summary><p>{html.escape(text)}</p></details>"
    display({"text/html": folded, "text/plain": f"Answer: {text}"}, raw=True)


def animate(
    figure: Figure,
    move: Callable[[Any], Any],
    frames: Iterable[Any],
    *,
    shows: str,
    seconds: float = 4.0,
) -> None:
    """Show `figure` as a loop, with one picture after each call of ``move(frame)``.

    The result is an animated PNG, which needs no script, kernel or network to play.

    Parameters
    ----------
    figure
        Its layout is fixed at the first frame, so set the axes' limits beforehand.
    move
        Changes the figure's lines and texts to those of one frame.
    frames
        What `move` is given, such as times. About forty are enough.
    shows
        What happens, in a sentence, for a reader who cannot see the picture.
    seconds
        The length of one loop, after which the last frame rests for a second.
    """
    plt.close(figure)
    figure.set_dpi(90)
    canvas, pictures = FigureCanvasAgg(figure), []
    for frame in frames:
        move(frame)
        canvas.draw()
        figure.set_layout_engine("none")
        size = canvas.get_width_height()
        pictures.append(Image.frombytes("RGBA", size, bytes(canvas.buffer_rgba())).convert("RGB"))
    if len(pictures) < 2:
        raise InputError("an animation needs at least two frames")
    content = _animated_png(pictures, seconds)
    if len(content) > _MOST_BYTES:
        raise InputError(
            f"the animation takes {len(content) // 1000} kB, and may take {_MOST_BYTES // 1000}; "
            "use fewer frames or a smaller figure"
        )
    views = {"image/png": base64.b64encode(content).decode("ascii"), "text/plain": shows}
    display(views, raw=True, metadata={"image/png": {"alt": shows}})


def assert_identity(left: Any, right: Any) -> None:
    """Fail unless SymPy can show that two expressions are equal for all values of their symbols.

    >>> from sympy.abc import x
    >>> assert_identity((x + 1) ** 2, x**2 + 2 * x + 1)
    """
    import sympy

    if (rest := sympy.simplify(left - right)) != 0:
        raise AssertionError(f"the two sides differ by {rest}")


def _animated_png(pictures: list[Image.Image], seconds: float) -> bytes:
    # All frames share one palette, so it is chosen from the start, the middle and the end.
    width, height = pictures[0].size
    sample = Image.new("RGB", (width, 3 * height))
    for row, index in enumerate((0, len(pictures) // 2, -1)):
        sample.paste(pictures[index], (0, row * height))
    palette = sample.quantize(64, Image.Quantize.MAXCOVERAGE)
    # Pillow matches colours coarsely, and would take a near white for the paper's.
    colours = np.reshape(palette.getpalette() or [], (-1, 3))
    palette.putpalette(
        np.where(colours.min(axis=1, keepdims=True) > 244, 255, colours).ravel().tolist()
    )
    first, *rest = (one.quantize(palette=palette, dither=Image.Dither.NONE) for one in pictures)
    durations = [round(1000 * seconds / len(pictures))] * len(rest) + [1000]
    buffer = io.BytesIO()
    first.save(buffer, "PNG", save_all=True, append_images=rest, duration=durations, loop=0)
    return buffer.getvalue()
