// Makes and finds elements. Text goes in only as text, so no name in a file can become markup.

/**
 * @template {Element} T
 * @param {string} id
 * @param {new () => T} kind
 * @returns {T}
 */
export function find(id, kind) {
  const element = document.getElementById(id);
  if (!(element instanceof kind)) throw new Error(`the page has no #${id}`);
  return element;
}

/**
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {Record<string, string | number | boolean>} attributes
 * @param {(Node | string)[]} children
 */
export function make(tag, attributes, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

/**
 * @param {string} tag
 * @param {Record<string, string | number | boolean>} attributes
 * @param {(Node | string)[]} children
 */
export function makeShape(tag, attributes, ...children) {
  return fill(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);
}

/**
 * @template {Element} T
 * @param {T} element
 * @param {Record<string, string | number | boolean>} attributes
 * @param {(Node | string)[]} children
 */
function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...children);
  return element;
}

/**
 * The nearest "#rrggbb". One above 1 keeps its hue.
 * @param {number[]} color
 */
export function hexOf(color) {
  const top = Math.max(1, color[0], color[1], color[2]);
  const bytes = color.slice(0, 3).map((value) => Math.round(255 * Math.max(value, 0) / top));
  return '#' + bytes.map((byte) => byte.toString(16).padStart(2, '0')).join('');
}

/** @param {number[]} color */
export function swatch(color) {
  const element = make('span', { class: 'swatch' });
  element.style.background = hexOf(color);
  return element;
}

/**
 * Follows a pointer from its press to its release.
 * @param {PointerEvent} press
 * @param {Element} holder An element that outlasts the drag.
 * @param {(right: number, down: number, event: PointerEvent) => void} move Gets each step.
 * @param {() => void} [click] Runs instead if the pointer stays where it is.
 */
export function drag(press, holder, move, click) {
  const end = new AbortController();
  let last = press;
  holder.setPointerCapture(press.pointerId);
  window.addEventListener('pointermove', (event) => {
    const right = event.clientX - last.clientX, down = event.clientY - last.clientY;
    if (event.pointerId !== press.pointerId || (last === press && Math.hypot(right, down) < 3))
      return;
    last = event;
    move(right, down, event);
  }, { signal: end.signal });
  window.addEventListener('pointercancel', () => end.abort(), { signal: end.signal });
  window.addEventListener('pointerup', () => {
    end.abort();
    if (last === press) click?.();
  }, { signal: end.signal });
}
