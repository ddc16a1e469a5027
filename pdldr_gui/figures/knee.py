"""The knee's joint density with its marginals (Fig. 11), and its conditional density (Eq. 9)."""

import numpy as np

from pdldr_core.common.formatting import nominal_percent, rounded
from pdldr_core.common.symbols import PUBLISHED_NAME
from pdldr_core.published.density import smooth_density
from pdldr_core.published.knee import MIN_CONDITIONAL_DRAWS, Knee
from pdldr_gui.figures.model import BLUE, DASHES, GREY, ORANGE, Area, Axis, Figure, Layer, Line, Points, point, upright

_MARGINAL_HEIGHT = 0.14


def contour_layers(knee: Knee, colour: str, prefix: str = "") -> list[Layer]:
    """The knee's contours and its median; its draws instead, where they lie on a line."""
    layers: list[Layer] = [
        Line(f"{prefix}{nominal_percent(share)}", line[:, 0], line[:, 1], colour, dash)
        for (share, lines), dash in zip(knee.contours.items(), DASHES[:2] + DASHES[3:], strict=False)
        for line in lines
    ]
    if not layers and (np.ptp(knee.beta1) or np.ptp(knee.beta2)):
        every = max(knee.beta1.size // 200, 1)
        layers.append(Points("Knee draws", knee.beta1[::every], knee.beta2[::every], colour))
    return [*layers, point("Median knee", *knee.median)]


def joint_figure(knee: Knee, given_beta1: float | None = None) -> Figure:
    """The knee's contours, with the marginal densities along the axes."""
    layers = contour_layers(knee, BLUE)
    (left, right), (bottom, top) = Figure("", "", Axis(""), Axis(""), layers).spans()
    width, height = right - left, top - bottom
    left, bottom = left - 1.2 * _MARGINAL_HEIGHT * width, bottom - 1.2 * _MARGINAL_HEIGHT * height
    for upward, marginal in zip((True, False), knee.marginals, strict=True):
        if marginal is not None:
            along = np.concatenate([marginal[0][:1], marginal[0], marginal[0][-1:]])
            rise = np.pad(marginal[1], 1) / marginal[1].max() * _MARGINAL_HEIGHT
            x, y = (along, bottom + rise * height) if upward else (left + rise * width, along)
            data = marginal if upward else marginal[::-1]
            labels = (None, "Density") if upward else ("Density", None)
            layers.insert(0, Area("Marginal densities", x, y, GREY, 0.35, data=data, labels=labels))
    ends = np.array([left, right])
    if left + bottom < 1 < right + top:
        layers.append(Line("Miner's line", ends, 1 - ends, ORANGE, "dash"))
    if given_beta1 is not None:
        layers.append(upright(f"β1 = {rounded(given_beta1)}", given_beta1, bottom, top))
    if knee.contours:
        caption = f"{PUBLISHED_NAME}. Each contour encloses the stated probability."
    else:
        caption = "With these inputs the knee lies on one line or point, so it has no contours."
    x_axis, y_axis = Axis("β1 at the knee (n1/N1)", left, right), Axis("β2 at the knee (n2/N2)", bottom, top)
    return Figure("knee-joint", "Joint density of the knee point", x_axis, y_axis, layers, caption)


def conditional_figure(knee: Knee, beta1: float) -> Figure | None:
    """The density of β2 at the knee given β1; None where too few draws fall."""
    draws = knee.beta2_given(beta1)
    if draws.size < MIN_CONDITIONAL_DRAWS:
        return None
    layers: list[Layer]
    if (density := smooth_density(draws)) is None:
        layers, top = [upright("Fixed", float(draws[0]), 0, 1, BLUE, "solid")], 1.0
    else:
        (x, y), top = density, float(density[1].max())
        inside = x <= 1 - beta1
        outline = (
            np.concatenate([x[inside][:1], x[inside], x[inside][-1:]]),
            np.pad(y[inside], 1 if inside.any() else 0),
        )
        layers = [Area("High-low area", *outline, BLUE), Line("Density", x, y, BLUE, width=1.6)]
    layers.append(upright("Miner's line", 1 - beta1, 0, 1.1 * top, ORANGE, "dash"))
    return Figure(
        "knee-conditional",
        f"β2 at the knee, given β1 = {rounded(beta1)}",
        Axis("β2 at the knee (n2/N2)"),
        Axis("Probability" if density is None else "Density", 0, 1.1 * top),
        layers,
        f"From {draws.size:,} draws with β1 within {rounded(knee.window, 2)} of that value.",
    )
