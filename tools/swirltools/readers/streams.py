"""The samples of a separator's streams, picked by name from one size file or several."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from swirlbook.errors import InputError
from swirlbook.particles.size_distribution import Binned
from swirltools.readers.sizes.files import read_samples, sample_summary
from swirltools.readers.tables.addresses import called

__all__ = ["read_streams"]


def read_streams(
    paths: Sequence[str | Path], names: Mapping[str, str], **options: Any
) -> tuple[dict[str, Binned], tuple[str, ...]]:
    """Read the streams for :func:`swirlbook.particles.grade_curve.measure_grade`.

    Parameters
    ----------
    paths
        Size files of any kind that ``swirlbook psd`` reads.
    names
        For each stream, a sample's name as that command lists it, or some of its words.
        ``FILE:NAME`` tells equal names apart, and a file of one sample answers to its own name.
    options
        As for :func:`~swirltools.readers.sizes.files.read_samples`, for every file.

    Returns
    -------
    streams
        Each stream's distribution.
    notes
        What the reader assumed; show that to the user.
    """
    samples, notes, streams = [], list[str](), dict[str, Binned]()
    for path in dict.fromkeys(map(Path, paths)):
        found, more = read_samples(path, **options)
        notes += [*sample_summary(path, found), *more]
        for one in found:
            files = {str(path), path.name, path.stem}
            known = {one.name, *(f"{file}:{one.name}" for file in files)}
            label = f"{path}:{one.name}" if len(paths) > 1 else one.name
            samples.append((known | files if len(found) == 1 else known, label, one))
    for stream, name in names.items():
        fits = [samples[place] for place in called(name, [known for known, _, _ in samples])]
        if len(fits) != 1:
            listed = [repr(label) for _, label, _ in fits or samples]
            raise InputError(
                f"{len(fits) or 'no'} samples are called {name!r}; for the {stream} stream name "
                f"one of {', '.join(listed[:20])}{', ...' * (len(listed) > 20)}"
            )
        if (sample := fits[0][2]).distribution is None:
            raise InputError(sample.problem or f"the sample {name!r} is empty")
        if any(sample.distribution is other for other in streams.values()):
            raise InputError(f"the sample {name!r} is named for two streams")
        streams[stream] = sample.distribution
    # A grade curve makes its own assumptions about the end classes.
    return streams, tuple(note for note in notes if "percentiles in there" not in note)
