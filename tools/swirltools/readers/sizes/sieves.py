"""The openings of numbered sieves: ASTM E11 (the US series) and Tyler's."""

from swirlbook.errors import InputError

# The opening in µm, the ASTM number and the Tyler mesh. Tyler's sieves are given the opening of
# the ASTM sieve that replaces them, which lies within about 3 % of their original one.
_SERIES = [
    (8000, None, 2.5), (6700, None, 3), (5600, 3.5, 3.5), (4750, 4, 4), (4000, 5, 5), (3350, 6, 6),
    (2800, 7, 7), (2360, 8, 8), (2000, 10, 9), (1700, 12, 10), (1400, 14, 12), (1180, 16, 14),
    (1000, 18, 16), (850, 20, 20), (710, 25, 24), (600, 30, 28), (500, 35, 32), (425, 40, 35),
    (355, 45, 42), (300, 50, 48), (250, 60, 60), (212, 70, 65), (180, 80, 80), (150, 100, 100),
    (125, 120, 115), (106, 140, 150), (90, 170, 170), (75, 200, 200), (63, 230, 250),
    (53, 270, 270), (45, 325, 325), (38, 400, 400), (32, 450, 450), (25, 500, 500), (20, 635, 635),
]  # fmt: skip

#: For each series, the opening (m) of each number.
OPENINGS = {
    "astm": {astm: opening * 1e-6 for opening, astm, _ in _SERIES if astm},
    "tyler": {tyler: opening * 1e-6 for opening, _, tyler in _SERIES},
}
_STANDARD = (
    *OPENINGS["tyler"].values(),
    *(10 ** (step / 10) for step in range(-47, -8)),  # such as 0.4 and 0.63 mm
    *(1e-3 * 2 ** (step / 4) for step in range(-22, 30)),  # quarter steps in phi
    *(0.0254 * inches for inches in (1 / 4, 3 / 8, 1 / 2, 3 / 4, 1, 1.5, 2, 3)),
)
NAMES = {"astm": "ASTM E11", "tyler": "Tyler"}


def series_of(numbers: set[float]) -> str:
    """The series to which mesh `numbers` belong, where the file does not name it."""
    fitting = [name for name, openings in OPENINGS.items() if numbers <= set(openings)]
    astm, tyler = OPENINGS.values()
    for number in sorted(n for n in numbers if fitting[1:] and astm[n] != tyler[n]):
        both = f"{astm[number] * 1e3:g} mm by ASTM and {tyler[number] * 1e3:g} mm by Tyler"
        raise InputError(f"mesh {number:g} is {both}; give --size-unit astm or tyler")
    return fitting[0] if fitting else "astm"


def opening(number: float, series: str) -> float:
    """The opening of a numbered sieve, m."""
    if number not in OPENINGS[series]:
        advice = "for another series, or for openings, give --size-unit"
        raise InputError(f"{number:g} is not a sieve number of {NAMES[series]}; {advice}")
    return OPENINGS[series][number]


def is_standard(size: float) -> bool:
    """Whether `size` (m) is the opening of a standard sieve, perhaps rounded to two figures."""
    figures = f"{size * 1e3:.3g}".replace(".", "").strip("0")
    slack = {1: 0.07, 2: 0.045}.get(len(figures), 0.015)
    return any(abs(size / one - 1) < slack for one in _STANDARD)
