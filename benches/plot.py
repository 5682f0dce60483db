"""A line plot with a logarithmic vertical axis, as SVG."""

import math
from html import escape

WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM = 640, 340, 64, 80, 16, 48
COLOURS = ["#b45309", "#1d4ed8"]


def line_plot(series: dict[str, list[tuple[float, float]]], x_label: str, y_label: str) -> str:
    points = [point for line in series.values() for point in line]
    last = max(x for x, _ in points)
    low = math.floor(math.log10(min(y for _, y in points)))
    high = math.ceil(math.log10(max(y for _, y in points)))

    def across(x: float) -> float:
        return round(LEFT + (WIDTH - LEFT - RIGHT) * x / last, 1)

    def down(y: float) -> float:
        return round(TOP + (HEIGHT - TOP - BOTTOM) * (high - math.log10(y)) / (high - low), 1)

    def text(x: float, y: float, words: object, style: str = 'text-anchor="middle"') -> str:
        return f'<text x="{x}" y="{y}" {style}>{escape(str(words))}</text>'

    parts = [f'<rect width="{WIDTH}" height="{HEIGHT}" fill="white"/>']
    for tick in (10.0**power for power in range(low, high + 1)):
        parts.append(f'<path d="M{LEFT} {down(tick)}H{WIDTH - RIGHT}" stroke="#ddd"/>')
        parts.append(text(LEFT - 8, down(tick) + 4, f"{tick:g}", 'text-anchor="end"'))
    parts += [text(across(x), HEIGHT - BOTTOM + 18, x) for x in range(0, int(last) + 1, 5)]
    parts.append(text(across(last / 2), HEIGHT - 8, x_label))
    turned = 'text-anchor="middle" transform="rotate(-90)"'
    parts.append(text(-(HEIGHT - BOTTOM + TOP) / 2, 16, y_label, turned))
    for (name, line), colour in zip(series.items(), COLOURS, strict=True):
        corners = " ".join(f"{across(x)},{down(y)}" for x, y in line)
        parts.append(
            f'<polyline points="{corners}" fill="none" stroke="{colour}" stroke-width="2"/>'
        )
        parts.append(text(across(line[-1][0]) + 8, down(line[-1][1]) + 4, name, f'fill="{colour}"'))
    size = f'viewBox="0 0 {WIDTH} {HEIGHT}" width="{WIDTH}"'
    opening = (
        f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="sans-serif" font-size="13">'
    )
    return "\n".join([opening, *parts, "</svg>", ""])
