"""Draws the benchmark's ratios as an SVG bar chart."""

from xml.sax.saxutils import escape

WIDTH, ROW, TOP, LEFT, BARS = 760, 26, 56, 140, 390


def text(x, y, words, extra=""):
    return f'<text x="{x:.0f}" y="{y:.0f}" {extra}>{escape(words)}</text>'


def upright(x, top, bottom, style):
    return f'<path d="M{x:.1f} {top}V{bottom}" {style}/>'


def bar(result, top, scale):
    end = LEFT + result.ratio * scale
    yield text(LEFT - 8, top + 14, result.case.name, 'text-anchor="end"')
    yield f'<rect x="{LEFT}" y="{top}" width="{end - LEFT:.1f}" height="18" fill="#e8a33d"/>'
    if result.case.target:
        mark = LEFT + result.case.target * scale
        yield upright(mark, top - 2, top + 20, 'stroke="#222" stroke-width="2"')
        end = max(end, mark)
    yield text(end + 8, top + 14,
               f"{result.ratio:.1f}x ({result.ms:.1f} ms against {result.peer_ms:.1f})")


def draw(results):
    height = TOP + ROW * len(results) + 10
    scale = BARS / max(max(result.ratio, result.case.target or 1) for result in results)
    parts = [f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {height}" '
             f'width="{WIDTH}" font-family="sans-serif" font-size="13" fill="#222">',
             '<rect width="100%" height="100%" fill="#fff"/>',
             text(12, 22, "farlight through TCP, in times the speed of local llvmpipe",
                  'font-size="15" font-weight="bold"'),
             text(12, 41, "The dashed line is llvmpipe. A black mark is the scene's target.")]
    for row, result in enumerate(results):
        parts += bar(result, TOP + ROW * row, scale)
    parts.append(upright(LEFT + scale, TOP - 6, height - 10, 'stroke="#555" stroke-dasharray="3"'))
    return "\n".join([*parts, "</svg>\n"])
