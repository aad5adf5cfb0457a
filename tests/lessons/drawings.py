"""The pictures in the lessons' prose. `refresh.py` draws each `attachment:NAME.png` afresh."""

import base64
import io
from itertools import combinations

import matplotlib
import numpy as np
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from scipy import stats

import robeda_nb as rb
from robeda_nb.base.text import number
from robeda_nb.simulation.published import TWO_WAY

BLUE, ORANGE, GREY = "#0b63ce", "#c2410c", "#9e9e9e"
BOX = {"boxstyle": "round,pad=0.4", "facecolor": "white", "edgecolor": BLUE}


def bell(ax):
    values = np.round(5 * stats.norm.ppf((np.arange(300) + 0.5) / 300)) / 5
    ax.plot(values, stacked(values), "o", markersize=5, color=BLUE)
    ax.axvspan(-1, 1, color=BLUE, alpha=0.1, linewidth=0)
    ax.text(1.2, 20, "two in three lie\nin the shaded band")
    ax.set_xlabel("standard deviations from the centre")


def ranks(ax):
    sizes = -np.sort(-np.abs(np.random.default_rng(3).normal(size=(40, 4))))
    for rank, working in enumerate(working_values(4)):
        ax.plot(sizes[:, rank], [-rank] * 40, "|", markersize=13, color="#888")
        ax.plot(working, -rank, "o", markersize=10, color=BLUE)
        ax.text(working, 0.27 - rank, f"{working:.2f}", color=BLUE, ha="center")
    ax.set_yticks([0, -1, -2, -3], ["largest", "2nd", "3rd", "smallest"])
    ax.set_ylim(-3.4, 0.7)
    ax.set_xlabel("size, in standard deviations (each stroke is from one of 40 samples)")


def halfnormal(ax):
    working = working_values(4)
    ax.plot([0, 1.6], [0, 4 * 1.6], color=BLUE)
    ax.plot([0, 1.6], [0, 6 * 1.6], "--", color=ORANGE)
    ax.text(1.62, 6, "noise: slope s = 4", color=BLUE)
    ax.text(1.62, 9.2, "the cut-off: 1.5 times as steep", color=ORANGE)
    ax.plot(working[1:], [3, 2, 1], "o", color="black")
    ax.plot(working[0], 12, "D", color=ORANGE)
    ax.set(xlim=(0, 2.6), ylim=(0, 13.5), yticks=[0, 4, 8, 12], xticks=working.round(2))
    ax.set(xlabel="working value", ylabel="size")


def fillings(ax):
    gold, model = rb.datasets.load("dental_gold"), "hardness ~ dentist*method*gold"
    result = rb.robust_anova(gold, model, scale="lomedian", working_values="fowlkes")
    flags = result.flags["residuals"]
    values = 10 * np.round(flags.values / 10)
    heights, is_exotic = stacked(values), flags.is_exotic
    shown = heights <= 9
    ax.plot(values[~is_exotic & shown], heights[~is_exotic & shown], "o", color="#555")
    ax.plot(values[is_exotic], heights[is_exotic], "D", color=ORANGE)
    across = np.linspace(-300, 300, 200)
    ax.plot(across, 7 * np.exp(-0.5 * (across / flags.scale) ** 2), color=BLUE)
    ax.text(75, 4.5, "the bell that fits the ordinary ones", color=BLUE)
    ax.text(12, 8.6, f"{(~shown).sum()} more at zero")
    ax.set_xlabel("the residuals of the 120 fillings (a diamond is exotic)")


def layers(ax):
    three_layers(ax, {"cook": 30, "oven": 30, "dish": 100}, [5, 20, 8], 6)


def soils(ax):
    three_layers(ax, {"soil": 90, "seed": 70, "feed": 30}, [10, 12, 40], 15)


def cakes(ax):
    boxes = {"oven  64": (0, 2), "cook  3": (2, 2), "cook:oven  12": (1, 1), "residuals  4": (1, 0)}
    ax.figure.set_size_inches(7.6, 2.2)
    ax.plot([0, 1, 2, 1, 1], [2, 1, 2, 1, 0], color=GREY)
    for words, place in boxes.items():
        ax.text(*place, words, ha="center", va="center", bbox=BOX)
    for up, layer in enumerate(["the noise", "their interaction", "the factors"]):
        ax.text(3, up, layer, va="center", color="#555")
    ax.set(xlim=(-0.7, 4.4), ylim=(-0.35, 2.35))
    ax.set_axis_off()


def three_layers(ax, factors, interactions, residuals):
    boxes = {"residuals": (1, 0, residuals)}
    for across, (name, square) in enumerate(factors.items()):
        boxes[name] = (across, 2, square)
    for across, pair in enumerate(combinations(factors, 2)):
        boxes[":".join(pair)] = (across, 1, interactions[across])
    for name, (across, up, square) in boxes.items():
        if ":" in name:
            for other in [*name.split(":"), "residuals"]:
                ax.plot([across, boxes[other][0]], [up, boxes[other][1]], color=GREY)
        ax.text(across, up, f"{name}  {square}", ha="center", va="center", bbox=BOX)
    for up, df in enumerate(["8 df", "4 df each", "2 df each"]):
        ax.text(2.55, up, df, va="center", color="#555")
    ax.set(xlim=(-0.4, 3), ylim=(-0.3, 2.3))
    ax.set_axis_off()


def suits(ax):
    result = rb.robust_anova(rb.datasets.load("dental_gold"), "hardness ~ dentist*method*gold")
    gold = result.additive["gold"].to_numpy()
    table = gold + result.additive["dentist:gold"].to_numpy().reshape(5, 8)
    golds = [1, 2, 3, 4, 5, 7, 8]
    ordinary = table[:, np.subtract(golds, 1)]
    shown = np.column_stack([ordinary, np.full(5, np.nan), table[:, 5]])
    shades = LinearSegmentedColormap.from_list("", ["#6aa5f0", "white", "#f0914a"])
    ax.figure.set_size_inches(8.4, 2.8)
    ax.imshow(shown, cmap=shades, vmin=-150, vmax=150, aspect="auto")
    for down, across in np.argwhere(np.isfinite(shown)):
        ax.text(across, down, number(shown[down, across], 0), ha="center", va="center")
    for down, across in enumerate(ordinary.argmax(axis=1)):
        ax.add_patch(Rectangle((across - 0.46, down - 0.44), 0.92, 0.88, fill=False, linewidth=2))
    ax.set_xticks([*range(7), 8], [*(f"gold {each}" for each in golds), "exotic:\ngold 6"])
    ax.set_yticks(range(5), [f"dentist {each}" for each in range(1, 6)])
    ax.tick_params(length=0, labeltop=True, labelbottom=False)
    ax.spines["bottom"].set_visible(False)


def gaps(ax):
    others = np.array([-1.5, -1, -0.6, -0.1, 0.3, 0.6, 0.9, 1.4])
    for height, noise in ((1, 2), (0, 5)):
        ax.plot(noise * others, [height] * len(others), "o", color="#555")
        ax.plot(10, height, "D", color=ORANGE, markersize=9)
        for start in range(0, 10, noise):
            ends = [(start + noise, height - 0.25), (start, height - 0.25)]
            ax.annotate("", *ends, arrowprops={"arrowstyle": "->", "color": BLUE})
        ax.text(10.7, height - 0.1, f"10 ÷ {noise} = {10 // noise}", color=BLUE)
    ax.set_yticks([1, 0], ["a noise of 2", "a noise of 5"])
    ax.set(xlim=(-8.5, 14.5), ylim=(-0.6, 1.4), xticks=[-5, 0, 5, 10])
    ax.set_xlabel("the other cells' residuals, and the odd cell")


def misses(ax):
    samples = {"calm": np.array([-1.5, 0.5, 1, 1, 1.5]), "wild": np.array([8, -1, 0, 1, 2])}
    rows = [(world, cutoff) for world in samples for cutoff in ("low", "high")]
    ax.figure.set_size_inches(8.4, 3.2)
    for place, (world, cutoff) in enumerate(rows):
        furthest, *kept = samples[world]
        if cutoff == "high":
            kept.append(furthest)
        else:
            ax.plot(furthest, -place, "x", color="#555")
        ax.plot(kept, 0.13 * (stacked(np.array(kept)) - 1) - place, "o", color=BLUE)
        miss, below = np.mean(kept), -place - 0.25
        ax.annotate("", (miss, below), (0, below), arrowprops={"arrowstyle": "->", "color": ORANGE})
        ax.text(8.7, -place - 0.1, f"average {miss:g}, so a loss of {miss**2:g}", color=ORANGE)
    ax.axvline(0, color=GREY, linewidth=1)
    ax.axhline(-1.55, color=GREY, linewidth=0.5)
    ax.set_yticks(-np.arange(4), [f"{world}, {cutoff} cut-off" for world, cutoff in rows])
    ax.set(xlim=(-2.1, 18), ylim=(-3.6, 0.5), xticks=[0, 2, 4, 6, 8])
    ax.set_xlabel("the truth is zero, and a cross is a value that was dropped")


def areas(ax):
    residuals = np.array([[2, -2, 1, -1], [-1, 1, -2, 2], [-1, 1, 1, -1]])
    terms = {
        "row effects": np.broadcast_to([[-3], [0], [3]], (3, 4)),
        "column effects": np.broadcast_to([-2, 0, 1, 1], (3, 4)),
        "residuals": residuals,
    }
    figure = ax.figure
    ax.remove()
    for panel, (name, entries) in zip(figure.subplots(1, 3), terms.items(), strict=True):
        for (down, across), entry in np.ndenumerate(entries):
            side = 0.3 * abs(entry)
            corner = (across - side / 2, down - side / 2)
            panel.add_patch(Rectangle((across - 0.5, down - 0.5), 1, 1, fill=False, color=GREY))
            panel.add_patch(Rectangle(corner, side, side, color=BLUE, alpha=0.3, linewidth=0))
            panel.text(across, down, entry**2, ha="center", va="center_baseline")
        panel.set_title(f"{name}, squared\nsum {(entries**2).sum()}", fontsize=12)
        panel.set(xlim=(-0.6, 3.6), ylim=(2.6, -0.6), aspect="equal")
        panel.set_axis_off()


def luck(ax):
    cells = np.random.default_rng(12).normal(0, 3, (40, 3))
    for height, values in enumerate((cells.mean(axis=1), cells[:, 0])):
        ax.plot(values, [height] * 40, "o", color=BLUE, alpha=0.5)
        ax.text(7.6, height, f"squares average {np.mean(values**2):.0f}", va="center")
    ax.set_yticks([0, 1], ["means of\nthree cells", "single cells"])
    ax.set(xlim=(-8, 14), ylim=(-0.6, 1.6), xticks=[-6, -3, 0, 3, 6], xlabel="nothing but noise")


def forty_tables():
    """Their errors, and their rows' mean squares with and without real effects."""
    noise = np.random.default_rng(14).normal(0, np.sqrt(10), (40, 4, 5))
    effects = np.sqrt(3) * np.array([1, 1, -1, -1])
    factors = {
        "a factor with\nreal effects": 5 * (noise.mean(axis=2) + effects).var(axis=1, ddof=1),
        "a factor that\ndoes nothing": 5 * noise.mean(axis=2).var(axis=1, ddof=1),
    }
    return (residuals_of(noise) ** 2).sum(axis=(1, 2)) / 12, factors


def squares(ax):
    errors, factors = forty_tables()
    rows = {**factors, "the residuals": errors}
    for height, values in enumerate(rows.values()):
        ax.plot(values, height + np.linspace(-0.14, 0.14, 40), ".", color=BLUE)
        ax.text(values.mean(), height + 0.27, f"average {values.mean():.0f}", ha="center")
    ax.set_yticks(range(3), list(rows))
    ax.set(ylim=(-0.4, 2.6), xlabel="mean square")


def twice(ax):
    errors, factors = forty_tables()
    for height, values in enumerate(factors.values()):
        heights, quotients = height + np.linspace(-0.3, 0.3, 40), values / errors
        is_held = quotients >= 2
        ax.plot(quotients[~is_held], heights[~is_held], ".", color=BLUE)
        ax.plot(quotients[is_held], heights[is_held], "^", color=ORANGE, markersize=5.5)
    ax.axvline(2, color=ORANGE, linestyle="--")
    ax.text(2.15, 1.5, "held: at least twice the error", color=ORANGE)
    ax.set_yticks(range(2), list(factors))
    ax.set(ylim=(-0.5, 1.8), xlabel="the factor's mean square ÷ the error")


def tamed(ax):
    gold = rb.datasets.load("dental_gold")
    result = rb.robust_anova(gold, "hardness ~ dentist*method*gold")
    stages = {"as measured": gold["hardness"], "tamed": result.inner.recompose()}
    figure = ax.figure
    ax.remove()
    figure.set_size_inches(8.4, 3.4)
    panels = figure.subplots(1, 2, sharey=True)
    for panel, (title, hardness) in zip(panels, stages.items(), strict=True):
        for method in (1, 2, 3):
            own = np.ravel(hardness)[gold["method"].astype(int) == method]
            panel.plot(method + np.linspace(-0.15, 0.15, 40), own, ".", color="#777")
            panel.plot([method - 0.22, method + 0.22], [own.mean()] * 2, color=BLUE, linewidth=3)
            panel.text(method + 0.25, own.mean(), f"{own.mean():.0f}", color=BLUE, va="center")
        panel.set_title(title, fontsize=12)
        panel.set(xticks=[1, 2, 3], xlim=(0.6, 3.7), xlabel="method")
        panel.spines[["top", "right"]].set_visible(False)
    panels[0].set_ylabel("hardness")


def cooks(ax):
    trials = {"the effects add": [[8, 6], [7, 5]], "an interaction": [[8, 6], [7, 1]]}
    panels = cooks_by_oven(ax, ["gas", "wood"], trials)
    panels[1].plot([0, 1], [7, 5], ":", color=GREY)
    panels[1].annotate("", (1, 1.3), (1, 5), arrowprops={"arrowstyle": "->"})
    panels[1].text(1.05, 2.8, "−4")


def fates(ax):
    trials = {
        "a steady lead": [[9, 8, 9.3], [6, 5.2, 6]],
        "a lead that depends on the oven": [[5, 6, 13], [2, 9, 10]],
    }
    cooks_by_oven(ax, ["gas", "wood", "fan"], trials)


def cooks_by_oven(ax, ovens, trials):
    figure = ax.figure
    ax.remove()
    panels = figure.subplots(1, len(trials), sharey=True)
    for panel, (title, marks) in zip(panels, trials.items(), strict=True):
        styles = zip(["Ann", "Bo"], marks, ["o-", "s--"], [BLUE, ORANGE], strict=True)
        for name, own, style, colour in styles:
            panel.plot(ovens, own, style, color=colour)
            panel.text(len(ovens) - 0.9, own[-1] - 0.3, name, color=colour)
        panel.set_title(title, fontsize=12)
        panel.set(xlim=(-0.3, len(ovens) - 0.4), ylim=(0, 1.1 * np.max(list(trials.values()))))
        panel.spines[["top", "right"]].set_visible(False)
    panels[0].set_ylabel("mark")
    return panels


def directions(ax):
    bakes = rb.datasets.load("bakes")
    cooks, ovens, dishes = (list(bakes[name].unique()) for name in ("cook", "oven", "dish"))
    marks = bakes["mark"].to_numpy().reshape(3, 3, 3)
    sweeps = [
        (2, np.s_[1, 1, :], "1. across the dishes", "to cook:oven"),
        (1, np.s_[0, :, 1], "2. down the ovens", "to cook:dish"),
        (0, np.s_[:, 0, 1], "3. over the cooks", "to where?"),
    ]
    figure = ax.figure
    ax.remove()
    figure.set_size_inches(8.4, 3.7)
    panels = figure.subplots(1, 3, sharey=True)
    heights = 3.4 * np.arange(3)[:, None] + np.arange(3)
    for panel, (axis, fiber, title, goes) in zip(panels, sweeps, strict=True):
        is_marked = np.zeros(marks.shape, dtype=bool)
        is_marked[fiber] = True
        for (cook, oven, dish), mark in np.ndenumerate(marks):
            down, words = heights[cook, oven], f"{mark:.0f}".replace("-", "−")
            look = {"color": GREY, "alpha": 0.4} if is_marked[cook, oven, dish] else {"fill": False}
            panel.add_patch(Rectangle((dish - 0.5, down - 0.5), 1, 1, linewidth=0.3, **look))
            panel.text(dish, down, words, ha="center", va="center_baseline")
        panel.set_title(title, fontsize=12, fontweight="bold")
        panel.set_xlabel(f"median {np.median(marks[fiber]):.0f}, {goes}")
        panel.set_xticks(range(3), dishes)
        panel.set(xlim=(-0.8, 2.8), ylim=(9.4, -0.6))
        panel.tick_params(length=0, labeltop=True, labelbottom=False)
        panel.spines[:].set_visible(False)
        marks = marks - np.median(marks, axis=axis, keepdims=True)
    panels[0].set_yticks(heights.ravel(), [f"{cook}, {oven}" for cook in cooks for oven in ovens])


def soups(ax):
    for name, marks, sign, style, colour in (
        ("low", [10, 12], "−", "o-", BLUE),
        ("high", [20, 26], "+", "s--", ORANGE),
    ):
        ax.plot([0, 1], marks, style, color=colour)
        words = f"{name} salt: pepper adds {marks[1] - marks[0]}, or 4 {sign} 2"
        ax.text(1.07, marks[1], words, color=colour, va="center")
    ax.set_xticks([0, 1], ["low pepper", "high pepper"])
    ax.set(xlim=(-0.2, 2.5), ylim=(7, 29), yticks=[10, 15, 20, 25], ylabel="mark")


def looks(ax):
    table = np.array(
        [[12, 11, 12, 15, 18], [16, 16, 16, 19, 23], [20, 21, 24, 22, 28], [20, 24, 25, 27, 22]],
        dtype=float,
    )
    by_medians, by_means = rb.robust_anova(table).flags["residuals"], residuals_of(table[None])
    low, high = np.percentile(table, [25, 75])
    either_side, reach = np.array([-1, 1]), 1.5 * by_medians.scale * working_values(12)[0]
    rows = {
        "half-normal:\nwhat medians leave": (by_medians.values, reach * either_side),
        "z:\nwhat means leave": (by_means.ravel(), 3 * by_means.std(ddof=1) * either_side),
        "fences:\nthe data": (table.ravel(), [low, high] + 1.5 * (high - low) * either_side),
    }
    for row, (values, posts) in enumerate(rows.values()):
        heights = row + 0.05 * (stacked(values.round(6)) - 1)
        ax.plot(values[:-1], heights[:-1], "o", color=BLUE, markersize=4)
        ax.plot(values[-1], heights[-1], "D", color=ORANGE)
        ax.vlines(posts, row - 0.25, row + 0.4, color="#555", linewidth=2)
    ax.text(36, 0, "the diamond is the wrong cell", color=ORANGE, ha="right")
    ax.set_yticks(range(3), list(rows))
    ax.set_ylim(-0.4, 2.6)


def letters(ax):
    for height, (mean, letter) in enumerate([(100, "b"), (113, "ab"), (126, "a")]):
        ax.errorbar(mean, height, xerr=10, fmt="o", color=BLUE)
        ax.text(mean, height + 0.18, letter, ha="center", fontweight="bold")
    ax.set_yticks(range(3), ["Z", "Y", "X"])
    ax.set(ylim=(-0.5, 2.7), xlabel="average, with its 95% interval")


def shapes(ax):
    names = [f"{rows}×{columns}" for rows, columns in TWO_WAY]
    ax.axhspan(1.3, 1.7, color=BLUE, alpha=0.1, linewidth=0)
    ax.axhline(1.5, color=ORANGE)
    ax.plot(names, list(TWO_WAY.values()), "o", color=BLUE)
    ax.set(yticks=[1, 1.5, 2], ylim=(1, 2.2), ylabel="best cut-off", xlabel="rows × columns")
    ax.tick_params(axis="x", labelsize=10)


def diamonds(ax):
    lines = [
        ([-1.3, -0.5, 0.4, 1.2], 7, ORANGE, "solid: apart, and far out"),
        ([-0.5, -0.2, 0.1, 0.4], 2.5, "white", "hollow: apart, but small"),
        ([-6, -3.2, -0.6, 3, 6.3], None, None, "no diamond: none is apart\n(such a term is held)"),
    ]
    for place, (ordinary, exotic, fill, words) in enumerate(lines):
        ax.barh(-place, 4, 0.6, left=-2, color=BLUE, alpha=0.15)
        ax.plot(ordinary, [-place] * len(ordinary), "o", color="#555")
        if exotic:
            ax.plot(exotic, -place, "D", color=ORANGE, markerfacecolor=fill, markersize=9)
        ax.text(8.2, -place, words, va="center")
    ax.vlines([-4, 4], -2.4, 0.4, color=GREY, linestyle="--")
    ax.text(0, 0.5, "the band", color=BLUE, ha="center")
    ax.text(4, 0.5, "twice as far", color="#555", ha="center")
    ax.set(xlim=(-7, 15.5), ylim=(-2.5, 0.9), xticks=range(-6, 8, 2))
    ax.spines["bottom"].set_bounds(-7, 7.5)


def ratios(ax):
    noise = np.random.default_rng(1).normal(size=(1000, 5, 6))
    error = (residuals_of(noise) ** 2).sum(axis=(1, 2)) / 20
    values = 6 * noise.mean(axis=2).var(axis=1, ddof=1) / error
    heap(ax, values, 4.23, np.arange(0, 8.01, 0.25))
    ax.plot(values[values >= 4.23], np.full((values >= 4.23).sum(), 20), "^", color=ORANGE)
    beyond = (values >= 4.23).sum()
    ax.text(4.35, 90, f"the barley: 4.2\n{beyond} of the 1,000 get this far", color=ORANGE)
    ax.set_xlabel("mean square of the varieties ÷ error")


def verdicts(ax):
    zones = {"clear": (0, 0.025, 0.35), "some": (0.025, 0.05, 0.15), "no": (0.05, 0.1, 0)}
    ax.figure.set_size_inches(7.6, 1.8)
    for word, (low, high, depth) in zones.items():
        ax.axvspan(low, high, color=BLUE, alpha=depth, linewidth=0)
        ax.text((low + high) / 2, 0.7, f"{word} evidence", ha="center")
    ax.plot(0.001, 0.15, "o", color="black")
    ax.text(0.003, 0.1, "farm")
    ax.set_xticks([0, 0.025, 0.05, 0.1], ["0", "0.025", "0.05", "0.1 and up"])
    ax.set(xlim=(0, 0.1), ylim=(0, 1), xlabel="the smaller p-value, when two terms are tested")


def averages(ax):
    plots = np.random.default_rng(4).normal(110, 12.8, (40, 6))
    for height, values in enumerate((plots.mean(axis=1), plots[:, 0])):
        ax.plot(values, [height] * 40, "o", color=BLUE, alpha=0.5)
    ax.set_yticks([0, 1], ["40 averages\nof six yields", "40 single\nyields"])
    ax.set(ylim=(-0.6, 1.6), xlabel="yield of an imagined variety whose true yield is 110")


def bars(ax):
    """The first twenty of which just one misses."""
    generator, is_miss = np.random.default_rng(2), np.zeros(20, dtype=bool)
    while is_miss.sum() != 1:
        means = generator.normal(110, 5.2, 20)
        reaches = stats.t.ppf(0.975, 20) * 5.2 * np.sqrt(generator.chisquare(20, 20) / 20)
        is_miss = np.abs(means - 110) > reaches
    trials = np.arange(1, 21)
    ax.axhline(110, color="#555", linewidth=1)
    for which, shape, colour in ((~is_miss, "o", BLUE), (is_miss, "^", ORANGE)):
        ax.errorbar(trials[which], means[which], reaches[which], fmt=shape, color=colour)
    ax.set_yticks([90, 110, 130], ["90", "true: 110", "130"])
    ax.set(xticks=[1, 5, 10, 15, 20], xlabel="trial (one bar in the twenty misses)")


def margin(ax):
    sizes = np.array([0.5, 1, 2, 4, 5, 18, 30])
    pse = 1.5 * np.median(sizes[sizes < 2.5 * 1.5 * np.median(sizes)])
    edge = stats.t.ppf(0.975, len(sizes) / 3) * pse
    ax.axvspan(0, edge, color=BLUE, alpha=0.1, linewidth=0)
    ax.plot(sizes[sizes <= edge], np.zeros((sizes <= edge).sum()), "o", color=BLUE)
    for size in sizes[sizes > edge]:
        ax.plot(size, 0, "D", color=ORANGE, markersize=8)
        ax.text(size, 0.2, "active", color=ORANGE, ha="center")
    for place, name in ((pse, "PSE"), (edge, "margin")):
        ax.axvline(place, color="#555", linestyle="--", linewidth=1)
        ax.text(place + 0.3, 0.75, f"{name} {place:.3g}")
    ax.text(edge / 2 + 1.5, -0.6, "may be noise", color=BLUE, ha="center")
    ax.set(xlim=(0, 33), ylim=(-1, 1), xlabel="size of effect")


def alarms(ax):
    """The first twenty days of which just five have an exotic, and none has two."""
    generator, is_exotic = np.random.default_rng(0), np.zeros((20, 5), dtype=bool)
    while not is_exotic.sum() == is_exotic.any(axis=1).sum() == 5:
        bags = generator.normal(500, 10, (20, 5))
        is_exotic = np.array([rb.flag_sample(day).is_exotic for day in bags])
    days = np.broadcast_to(np.arange(1, 21)[:, None], bags.shape)
    ax.figure.set_size_inches(8.4, 3.2)
    ax.vlines(days[:, 0], bags.min(axis=1), bags.max(axis=1), color=GREY, linewidth=0.7)
    ax.plot(days[~is_exotic], bags[~is_exotic], "o", color="#555", markersize=4)
    ax.plot(days[is_exotic], bags[is_exotic], "D", color=ORANGE, markersize=8)
    ax.set(xticks=range(1, 21), yticks=[480, 500, 520], xlabel="day", ylabel="grams")


def labs(ax):
    figure = ax.figure
    ax.remove()
    figure.set_size_inches(8.4, 3.6)
    down, across = np.divmod(np.arange(100), 10)
    panels = figure.subplots(1, 2)
    for panel, (name, slips) in zip(panels, {"careless": 50, "careful": 5}.items(), strict=True):
        flagged = slips + (100 - slips) // 5
        kinds = {
            "a slip, flagged": (np.s_[:slips], "s", BLUE),
            "clean, but flagged": (np.s_[slips:flagged], "X", ORANGE),
            "clean, and left alone": (np.s_[flagged:], ".", GREY),
        }
        for words, (which, shape, colour) in kinds.items():
            panel.plot(across[which], -down[which], shape, color=colour, markersize=8, label=words)
        panel.set_title(f"{name}: {slips} tables have a slip", fontsize=12)
        panel.set_aspect("equal")
        panel.set_axis_off()
    figure.legend(*panel.get_legend_handles_labels(), loc="outside lower center", ncols=3)


def line(ax):
    scores = np.array([2.1, 2.4, 2.6, 2.8, 3.0, 3.2, 3.4, 3.9, 4.4, 5.2])
    ax.figure.set_size_inches(8.4, 1.9)
    for score in scores:
        shape, colour = ("D", ORANGE) if score > 3.6 else ("o", "#555")
        ax.plot(score, 0, shape, color=colour, markersize=8)
        ax.text(score, -0.55, f"{score:.1f}", ha="center", color=colour)
    ax.axvline(3.6, color=ORANGE, linestyle="--")
    ax.text(3.66, 0.55, "3 of the 10 get past a line at 3.6", color=ORANGE)
    ax.set(xlim=(1.9, 5.6), ylim=(-0.9, 1), xticks=[2, 3, 4, 5])
    ax.set_xlabel("the score of the worst cell (each mark is one table of noise)")


def rivals(ax):
    result = rb.robust_anova(rb.datasets.load("dental_gold"), "hardness ~ dentist*method*gold")
    polish = result.sweep.result
    leads = polish["gold"].to_numpy() + polish["dentist:gold"].to_numpy().reshape(5, 8)
    for height, own in enumerate((leads[:, 6], leads[:, 5])):
        ax.plot(own, height + 0.13 * (stacked(own) - 1), "o", color=BLUE, markersize=8)
        for lead in set(own):
            ax.text(lead, height - 0.3, number(lead, 0), ha="center", fontsize=10)
        ax.text(np.median(own), height + 0.26, "median", ha="center", color=BLUE)
    ax.set_yticks([0, 1], ["gold 7", "gold 6"])
    ax.set(ylim=(-0.5, 1.6), xlabel="harder than usual (each dot is one dentist)")


def working_values(count):
    return stats.halfnorm.isf((3 * np.arange(1, count + 1) - 1) / (3 * count + 1))


def stacked(values):
    """Each value's place in the pile of those equal to it."""
    return np.array([(values[: i + 1] == value).sum() for i, value in enumerate(values)])


def residuals_of(tables):
    centred = tables - tables.mean(axis=1, keepdims=True)
    return centred - centred.mean(axis=2, keepdims=True)


def heap(ax, values, line, bins):
    values = np.minimum(values, bins[-1] - 0.01)
    ax.hist(values[values < line], bins, color=GREY)
    ax.axvline(line, color=ORANGE)
    ax.set_ylabel("how many tables")


DRAWINGS = [
    bell,
    ranks,
    halfnormal,
    areas,
    luck,
    fillings,
    layers,
    soils,
    suits,
    gaps,
    misses,
    squares,
    twice,
    cakes,
    verdicts,
    tamed,
    cooks,
    fates,
    directions,
    soups,
    looks,
    letters,
    shapes,
    diamonds,
    ratios,
    averages,
    bars,
    margin,
    alarms,
    labs,
    line,
    rivals,
]


def attachment(name):
    draw = {f"{each.__name__}.png": each for each in DRAWINGS}[name]
    with matplotlib.rc_context({"font.size": 12}):
        figure = Figure(figsize=(7.6, 2.6), dpi=90, layout="constrained")
        ax = figure.subplots()
        ax.set_yticks([])
        ax.spines[["left", "top", "right"]].set_visible(False)
        draw(ax)
        stream = io.BytesIO()
        figure.savefig(stream, format="png", metadata={"Software": None})
    return {"image/png": base64.b64encode(stream.getvalue()).decode()}
