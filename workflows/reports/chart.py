"""A small chart in the pages' style, drawn by matplotlib as inline SVG that still reads on a phone."""

from __future__ import annotations

import io
import re
import textwrap
import warnings
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from .quantity import figures

if TYPE_CHECKING:
    from matplotlib.axes import Axes

BLUE, ORANGE, GREEN, RED, GREY, INK = "#1f6aa5", "#d9730d", "#2a8a62", "#c0392b", "#b4bcc5", "#1d2733"
COLOURS = (BLUE, ORANGE, GREEN, "#8a55a8", RED, "#7a6a4f", "#d45f9d", "#1aa3b5")
MOST_POINTS = 600
_DASHES: dict[str, Any] = {
    "solid": "-",
    "dashed": (0, (4, 1.8)),
    "dotted": (0, (1, 1.4)),
    "dash-dot": (0, (5, 1.4, 1, 1.4)),
    "long": (0, (9, 2)),
    "dash-dot-dot": (0, (4, 1.2, 1, 1.2, 1, 1.2)),
}
_STYLE: Any = {
    "svg.fonttype": "none",
    "text.parse_math": False,
    "font.size": 9.2,
    "text.color": INK,
    "axes.labelcolor": INK,
    "axes.edgecolor": "#8793a0",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.grid": True,
    "axes.formatter.useoffset": False,
    "grid.color": "#e6eaee",
    "xtick.color": "#56626f",
    "ytick.color": "#56626f",
    "xtick.major.size": 0,
    "ytick.major.size": 0,
    "xtick.minor.size": 0,
    "ytick.minor.size": 0,
}


def thinned(count: int, most: int) -> np.ndarray:
    """Choose at most `most` of `count` positions. The choice is random, but the same at every call."""
    return np.arange(count) if count <= most else np.sort(np.random.default_rng(0).choice(count, most, replace=False))


class Chart:
    """A chart for a `Page`. Each drawing method returns the chart, so calls can be chained.

    A series takes the next of `COLOURS` unless it names a colour. Labelled lines also differ in their dashes, so they
    stay apart when the page is printed in black and white.

    >>> chart = Chart("Exit temperature", "Load, %", "°C").line([50, 100], [140, 161], "fouled")
    >>> "today" in chart.mark(70, 148, "today").svg()
    True
    """

    def __init__(
        self, title: str, x: str = "", y: str = "", *, caption: str = "", log_x: bool = False, log_y: bool = False
    ) -> None:
        self.title, self.caption = title, caption
        self._labels, self._logs = (x, y), (log_x, log_y)
        self._steps: list[Callable[[Axes], object]] = []
        self._series, self._height = 0, 2.7
        self._dashes: list[str] = []
        self._marks: list[Callable[[Axes], object]] = []  # drawn last, when the limits of the axes are known

    def draw(self, step: Callable[[Axes], object]) -> Chart:
        """Draw anything else, with a function that takes matplotlib's axes."""
        self._steps.append(step)
        return self

    def line(
        self,
        x: ArrayLike,
        y: ArrayLike,
        label: str = "",
        *,
        colour: str = "",
        dashed: bool = False,
        width: float = 1.6,
        dash: str = "",
        marker: str = "",
    ) -> Chart:
        """Draw a line. `marker` is one of matplotlib's, such as ``o``, ``s`` or ``^``, and is drawn about six times.

        `dash` is solid, dashed, dotted, dash-dot, long or dash-dot-dot. Without it, a labelled line takes the first
        pattern that no earlier labelled line has.
        """
        dash = dash or ("dashed" if dashed else min(_DASHES, key=self._dashes.count) if label else "solid")
        self._dashes += [dash] if label else []
        style: Any = {"color": self._colour(colour), "ls": _pattern(dash), "lw": width, "label": _short(label)}
        if marker:
            style |= {"marker": marker, "ms": 4.5, "mfc": "white", "markevery": max(1, np.size(x) // 6)}
        return self.draw(lambda axes: axes.plot(x, y, **style))

    def mark(self, x: float, y: float, label: str, *, colour: str = INK, marker: str = "D") -> Chart:
        """Mark one point, such as today's, and write `label` beside it."""

        def step(axes: Axes) -> None:
            axes.plot([x], [y], ls="", marker=marker, ms=7.5, color=colour, mec="white", zorder=5, clip_on=False)
            axes.autoscale_view()
            across, up = axes.transLimits.transform(axes.transScale.transform((x, y)))
            right, above = across < 0.6, up < 0.85
            axes.annotate(
                _short(label),
                (x, y),
                (7 if right else -7, 5 if above else -5),
                textcoords="offset points",
                ha="left" if right else "right",
                va="bottom" if above else "top",
                weight="bold",
                bbox={"fc": "white", "ec": "none", "alpha": 0.8, "pad": 0.8},
            )

        self._marks.append(step)
        return self

    def points(
        self,
        x: ArrayLike,
        y: ArrayLike,
        label: str = "",
        *,
        lower: ArrayLike | None = None,
        upper: ArrayLike | None = None,
        colour: str = "",
        marker: str = "o",
        size: float = 4.5,
        hollow: bool = False,
    ) -> Chart:
        """Draw points, each with a bar from `lower` to `upper`. Of more than `MOST_POINTS`, a sample is drawn."""
        colour, kept = self._colour(colour), thinned(np.size(x), MOST_POINTS)
        xs, ys = np.ravel(x)[kept], np.ravel(y)[kept]
        if lower is not None and upper is not None:
            ends = np.column_stack([np.ravel(lower)[kept], np.ravel(upper)[kept], np.full(len(kept), np.nan)])
            self.draw(lambda axes: axes.plot(xs.repeat(3), ends.ravel(), color=colour, lw=1, alpha=0.5))
        style: Any = {"marker": marker, "ms": size if len(kept) < 150 else min(size, 2.5), "label": _short(label)}
        style |= {"color": colour, "mfc": "white" if hollow else colour, "mew": 1.1 if hollow or marker in "x+" else 0}
        return self.draw(lambda axes: axes.plot(xs, ys, ls="", **style))

    def band(self, x: ArrayLike, lower: ArrayLike, upper: ArrayLike, label: str = "", *, colour: str = BLUE) -> Chart:
        style: Any = {"color": colour, "alpha": 0.16, "lw": 0, "label": _short(label)}
        return self.draw(lambda axes: axes.fill_between(x, lower, upper, **style))

    def level(
        self, value: float, label: str = "", *, vertical: bool = False, colour: str = INK, dash: str = "dashed"
    ) -> Chart:
        """Draw a thin line across the chart, for a limit or a reference. `dash` is as in `line`."""
        style: Any = {"color": colour, "ls": _pattern(dash), "lw": 0.9, "label": _short(label)}
        return self.draw(lambda axes: (axes.axvline if vertical else axes.axhline)(value, **style))

    def diagonal(self) -> Chart:
        """Make the axes equal and draw the line y = x. Call it after the points of a parity plot."""

        def step(axes: Axes) -> None:
            limits = (*axes.get_xlim(), *axes.get_ylim())
            ends = min(limits), max(limits)
            axes.plot(ends, ends, color=INK, lw=0.8, zorder=1.9)
            axes.set(xlim=ends, ylim=ends)

        return self.draw(step)

    def bars(
        self, names: Sequence[str], series: Mapping[str, ArrayLike], errors: Mapping[str, ArrayLike] | None = None
    ) -> Chart:
        """Draw horizontal bars: for each of `names`, one bar of each series, with its ± error."""
        self._height = 0.8 + len(names) * (0.16 + 0.12 * len(series))
        rows, thickness = np.arange(len(names)), 0.72 / len(series)

        def step(axes: Axes) -> None:
            for at, (label, values) in enumerate(series.items()):
                whiskers: Any = {"xerr": (errors or {}).get(label), "error_kw": {"lw": 0.8, "ecolor": INK}}
                shifted = rows + (at - (len(series) - 1) / 2) * thickness
                axes.barh(shifted, values, thickness, color=COLOURS[at % len(COLOURS)], label=_short(label), **whiskers)
            axes.set_yticks(rows, [_wrapped(name, 18) for name in names], color=INK)
            axes.invert_yaxis()
            axes.grid(False, axis="y")

        return self.draw(step)

    def inset(self, other: Chart) -> Chart:
        """Put a small chart with the same x in the lower right corner."""

        def step(axes: Axes) -> None:
            small = axes.inset_axes((0.63, 0.04, 0.37, 0.3))
            for own in other._steps:
                own(small)
            small.set_title(other.title, fontsize=7.5, pad=2, loc="right")
            small.tick_params(labelsize=7, pad=2)
            small.set_xticks([])
            _set_ticks(small.yaxis, 3)

        return self.draw(step)

    def svg(self) -> str:
        import matplotlib.style
        from matplotlib.figure import Figure

        with matplotlib.style.context(["default", _STYLE | {"svg.hashsalt": self.title}]), warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)  # the browser, not matplotlib, supplies the glyphs
            figure = Figure(figsize=(3.9, self._height), layout="constrained")
            axes = figure.add_subplot()
            axes.set(xlabel=_wrapped(self._labels[0], 46), ylabel=_wrapped(self._labels[1], 32))
            axes.set(xscale="log" if self._logs[0] else "linear", yscale="log" if self._logs[1] else "linear")
            for step in (*self._steps, *self._marks):
                step(axes)
            _set_ticks(axes.xaxis)
            _set_ticks(axes.yaxis)
            if labels := axes.get_legend_handles_labels()[1]:
                handle = 2.8 if len(self._dashes) > 1 else 1.4  # long enough to show a pattern of dashes
                columns = max(1, min(len(labels), int(52 // (max(map(len, labels)) + 3 + 2 * handle))))
                figure.set_figheight(self._height + 0.19 * -(-len(labels) // columns))
                options: Any = {"frameon": False, "handlelength": handle, "columnspacing": 1.2, "handletextpad": 0.5}
                figure.legend(loc="outside lower center", ncols=columns, borderpad=0, **options)
            text = io.StringIO()
            figure.savefig(text, format="svg", transparent=True)
        return _inline(text.getvalue())

    def _colour(self, given: str) -> str:
        self._series += not given
        return given or COLOURS[(self._series - 1) % len(COLOURS)]


def _pattern(dash: str) -> Any:
    if dash not in _DASHES:
        raise ValueError(f"dash: {dash!r} is not a pattern; use one of {', '.join(_DASHES)}")
    return _DASHES[dash]


def _set_ticks(axis: Any, most: int = 6) -> None:
    """Give an axis a few ticks with plain numbers."""
    from matplotlib import ticker

    if axis.get_scale() == "log":
        low, high = sorted(axis.get_view_interval())
        steps = (1.0,) if high > 300 * low else (1.0, 2.0, 5.0)
        axis.set_major_locator(ticker.LogLocator(subs=steps, numticks=8) if high > 8 * low else ticker.MaxNLocator(4))
        axis.set_minor_locator(ticker.NullLocator())
    elif isinstance(axis.get_major_locator(), ticker.AutoLocator):
        whole = (
            all(float(end).is_integer() for end in axis.get_data_interval()) and np.ptp(axis.get_data_interval()) > 1
        )
        axis.set_major_locator(ticker.MaxNLocator(most, steps=[1, 2, 2.5, 5, 10], integer=bool(whole)))
    else:
        return
    axis.set_major_formatter(lambda value, _: figures(value, 10))


def _short(label: str) -> str:
    return label.lstrip("_") if len(label) <= 48 else f"{label[:47]}…"


def _wrapped(label: str, width: int) -> str:
    return textwrap.fill(label, width, max_lines=2, placeholder="…")


def _inline(svg: str) -> str:
    """Remove what only a separate SVG file needs, and round lengths to two decimals."""
    svg = re.sub(r"<metadata>.*?</metadata>|<style.*?</style>", "", svg[svg.index("<svg") :], flags=re.DOTALL)

    def tidy(tag: re.Match[str]) -> str:
        text = re.sub(r' id="[\w.]+_\d+"| xmlns(:\w+)?="[^"]*"|font-family:[^;"]*;?', "", tag[0])
        return re.sub(r"(\.\d\d)\d+", r"\1", " ".join(text.split()))

    return re.sub(r">\s+<", "><", re.sub(r"<[^>]*>", tidy, svg))
