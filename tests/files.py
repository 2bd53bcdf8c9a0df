"""Damaging sample files, for the tests of every reader."""

import re

from rank1hull import InvalidInputError


def loader(read, folder):
    """Return a function that saves a text under a suffix, and reads it back."""

    def load(suffix, text, encoding="utf-8"):
        path = folder / f"case{suffix}"
        path.write_bytes(text.encode(encoding))
        return read(path)

    return load


def edit_sample(samples, suffix, old, new):
    assert old in samples[suffix]
    return samples[suffix].replace(old, new, 1)


def read_or_refuse(read, path, content):
    """Return what ``read`` makes of the content, or None after an error that names a line of it."""
    path.write_bytes(content)
    try:
        return read(path)
    except InvalidInputError as error:
        line = int(re.match(rf"{re.escape(str(path))}, line (\d+): ", str(error))[1])
        assert 1 <= line <= max(1, len(content.splitlines()))
        return None


def mutant(rng, original, noise):
    """Join the pieces of a file, with a few inserted, dropped or replaced."""
    pieces = list(original)
    for _ in range(rng.randint(1, 3)):
        start = rng.randrange(len(pieces))
        new = rng.choices(rng.choice([original, noise]), k=rng.randint(0, 1))
        pieces[start : start + rng.choice([0, 1, 1, 4])] = new
    return b"".join(pieces)
