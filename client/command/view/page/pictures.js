// Keeps the canvas up with the scene: by quick previews while that changes, and then by the exact
// picture.

import { find } from './dom.js';
import { clamp } from './vectors.js';

/**
 * @typedef {object} Facts What comes with a picture.
 * @property {number[]} view
 * @property {number[]} projection
 * @property {Record<string, string>} advice
 * @property {number} millis How long the program took over it.
 */

const REST_MILLIS = 160;
const FRAME_MILLIS = 30;
const MOST_IN_FLIGHT = 4;

/**
 * Asks the program, and throws its reason if it declines.
 * @param {string} route
 * @param {object} [order]
 */
export async function ask(route, order) {
  const response = await fetch(route, order && { method: 'POST', body: JSON.stringify(order) })
    .catch(() => { throw new Error('farlight view does not answer. Is it still running?'); });
  if (!response.ok) throw new Error(await response.text());
  return response;
}

export class Pictures {
  /**
   * @param {import('./scene.js').Scene} scene
   * @param {(facts: Facts, exact: boolean) => void} onShown
   * @param {(error: unknown) => void} onError
   */
  constructor(scene, onShown, onError) {
    this.scene = scene;
    this.onShown = onShown;
    this.onError = onError;
    this.canvas = find('picture', HTMLCanvasElement);
    this.version = 0;
    this.askedVersion = 0;
    this.advisedEdits = 0;
    this.asked = 0;
    this.shown = 0;
    this.inFlight = 0;
    this.allowedInFlight = 1;
    /** The width of a preview, as a share of the canvas's. */
    this.sharpness = 1;
    this.restTimer = 0;
    scene.addEventListener('change', () => {
      this.version++;
      this.canvas.dataset.state = 'moving';
      this.keepUp();
    });
    this.fetchPicture(true);
  }

  keepUp() {
    clearTimeout(this.restTimer);
    if (this.askedVersion < this.version && this.inFlight < this.allowedInFlight)
      this.fetchPicture(false);
    else if (!this.inFlight && this.canvas.dataset.state === 'moving')
      this.restTimer = setTimeout(() => this.fetchPicture(true), REST_MILLIS);
  }

  /**
   * Slow drawing calls for smaller previews, and a long way for more of them at once.
   * @param {number} drawing
   * @param {number} travel The rest of a picture's time, without its wait behind others.
   */
  adapt(drawing, travel) {
    this.sharpness = clamp(this.sharpness * (drawing > 0.7 * FRAME_MILLIS ? 0.85 : 1.03), 0.4, 1);
    const wanted = Math.ceil((drawing + travel) / Math.max(drawing, FRAME_MILLIS));
    this.allowedInFlight = clamp(wanted, 1, MOST_IN_FLIGHT);
  }

  /** @param {boolean} exact */
  async fetchPicture(exact) {
    const { scene, canvas } = this, number = ++this.asked, start = performance.now();
    const version = this.askedVersion = this.version;
    const adviseAnew = exact && this.advisedEdits < scene.edits;
    if (exact) this.advisedEdits = scene.edits;
    // The width moves in steps, as the server makes a new surface for each.
    const previewWidth = exact ? 0 : 64 * Math.ceil(canvas.clientWidth * this.sharpness / 64) || 64;
    const place = ++this.inFlight;
    try {
      const response =
        await ask('picture', { staging: scene, frame: scene.frame, previewWidth, adviseAnew });
      /** @type {Facts} */
      const facts = JSON.parse(response.headers.get('X-Farlight') ?? '');
      const bitmap = await createImageBitmap(await response.blob());
      if (!exact) this.adapt(facts.millis, performance.now() - start - place * facts.millis);
      if (number > this.shown) {
        this.shown = number;
        canvas.dataset.shown = String(number);
        if (canvas.width !== bitmap.width || canvas.height !== bitmap.height)
          Object.assign(canvas, { width: bitmap.width, height: bitmap.height });
        canvas.getContext('bitmaprenderer')?.transferFromImageBitmap(bitmap);
        if (exact && version === this.version) canvas.dataset.state = 'exact';
        this.onShown(facts, exact);
      }
      bitmap.close();
    } catch (error) {
      if (version === this.version) canvas.dataset.state = 'failed';
      this.onError(error);
    }
    this.inFlight--;
    this.keepUp();
  }
}
