"""Reading back what a picture holds."""

import numpy as np


def labels(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def paths(ax, label):
    """Return the pieces of the line, or the polygons of the fill, that has this label."""
    (artist,) = (a for a in (*ax.lines, *ax.patches) if a.get_label() == label)
    if artist in ax.patches:
        return artist.get_path().to_polygons()
    rows = np.transpose(artist.get_data_3d() if ax.name == "3d" else artist.get_data())
    pieces = np.split(rows, np.flatnonzero(np.isnan(rows[:, 0])))
    return [piece[~np.isnan(piece[:, 0])] for piece in pieces]


def points(ax, label):
    return np.vstack(paths(ax, label))


def corners(ax, label):
    return set(map(tuple, points(ax, label).round(7).tolist()))


def area(polygon):
    x, y = polygon.T
    return abs(x @ np.roll(y, -1) - y @ np.roll(x, -1)) / 2
