#!/usr/bin/python3
"""Counts the frames that the viewer's page shows while a mesh is dragged around in Chromium.

    tests/command/dragging.py MESH
"""

import pathlib
import sys

sys.path.insert(0, str(pathlib.Path(__file__).resolve().parents[1] / "support"))
from browser import Page  # noqa: E402
from viewer import viewer  # noqa: E402

# With the button held, it moves the pointer at each refresh, as a hand does.
DRAG = """
const [seconds, done] = arguments, start = performance.now();
let frames = 0, width = 0;
const canvas = document.getElementById('picture');
new MutationObserver(() => { frames++; width += canvas.width; })
  .observe(canvas, {attributeFilter: ['data-shown']});
(function step() {
  const spent = performance.now() - start;
  window.dispatchEvent(new PointerEvent('pointermove', {pointerId: 1, clientX: spent / 5,
                                                        clientY: 400}));
  if (spent < 1000 * seconds) requestAnimationFrame(step);
  else done([frames / seconds, width / frames]);
})();
"""

if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    page = Page("1440,900")
    try:
        with viewer(sys.argv[1]) as address:
            page.open(address)
            page.mouse("#picture", -400, 0).click_and_hold().perform()
            print("%.1f frames a second, %.0f pixels wide" % tuple(
                page.driver.execute_async_script(DRAG, 5)))
    finally:
        page.driver.quit()
