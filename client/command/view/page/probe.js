// The card that says why a pixel has its colour. Terms that add nothing are left out.

import { find, hexOf, make, swatch } from './dom.js';
import { ask } from './pictures.js';

/**
 * @typedef {object} Share What one light gives.
 * @property {number} light
 * @property {number} attenuation
 * @property {number} spot
 * @property {number} facing
 * @property {number} shadow
 * @property {number[]} ambient
 * @property {number[]} diffuse
 * @property {number[]} specular
 * @property {string} [reason]
 */

/**
 * @typedef {object} Layer A clear or a draw. Only a lit draw has a material, and what follows it.
 * @property {string} [set_by]
 * @property {number} draw
 * @property {string} shape
 * @property {number} primitive
 * @property {string} lighting
 * @property {number[]} sum
 * @property {{step: string, change: number[]}[]} [steps]
 * @property {number[]} result
 * @property {{ambient: number[], diffuse: number[], specular: number[], shininess: number}}
 *   [material]
 * @property {number[]} normal
 * @property {number[]} emission
 * @property {number[]} scene_ambient
 * @property {Share[]} lights
 */

/**
 * @typedef {object} Answer
 * @property {number[]} color
 * @property {number} samples
 * @property {number[]} other_samples
 * @property {Layer[]} layers
 */

/** @type {(value: number | null, digits: number) => string} */
const fixed = (value, digits) => value?.toFixed(digits).replace(/^-(?=[0.]*$)/, '') ?? '–';

/** @type {(label: string, color: number[], kind?: string) => HTMLElement} */
const colorLine = (label, color, kind = '') => make('tr', { class: kind },
  make('th', {}, swatch(color), label),
  ...color.slice(0, 3).map((value) => make('td', {}, fixed(value, 3))));

/** @type {(label: string, color: number[]) => HTMLElement[]} */
const term = (label, color) =>
  (color.slice(0, 3).some((value) => Math.abs(value) >= 0.0005) ? [colorLine(label, color)] : []);

/** @type {(title: string, detail: string) => HTMLElement} */
const heading = (title, detail) => make('tr', { class: 'group' },
  make('th', { colspan: 4 }, make('b', {}, title), ' ', make('span', { class: 'quiet' }, detail)));

/** @param {Share} share */
function describeLight(share) {
  const factors = [`attenuation ${fixed(share.attenuation, 2)}`, `spot ${fixed(share.spot, 2)}`,
    `n·L ${fixed(share.facing, 2)}`, ...(share.shadow ? [`shadow ${fixed(share.shadow, 2)}`] : [])];
  return [heading(`Light ${share.light}`, share.reason ?? factors.join(', ')),
    ...term('ambient', share.ambient), ...term('diffuse', share.diffuse),
    ...term('specular', share.specular)];
}

/** @param {Layer} layer */
function describeLayer(layer) {
  if (layer.set_by) return [heading('Set by', layer.set_by), colorLine('colour', layer.result)];
  const { material } = layer, how = material ? `lit at each ${layer.lighting}` : 'unlit';
  const lit = material ? [
    heading('Normal', `${layer.normal.map((value) => fixed(value, 3)).join(', ')} in eye space`),
    heading('Material', `shininess ${fixed(material.shininess, 0)}`),
    colorLine('ambient', material.ambient), colorLine('diffuse', material.diffuse),
    colorLine('specular', material.specular),
    heading('Scene', ''), ...term('emission', layer.emission),
    ...term('ambient', layer.scene_ambient), ...layer.lights.flatMap(describeLight)] : [];
  return [heading(`Draw ${layer.draw}`, `${layer.shape} ${layer.primitive}, ${how}`), ...lit,
    colorLine(material ? 'Sum of the light' : 'Colour', layer.sum, 'total'),
    ...(layer.steps ?? []).flatMap(({ step, change }) => term(step, change))];
}

export class Probe {
  /**
   * @param {import('./scene.js').Scene} scene
   * @param {(error: unknown) => void} onError
   */
  constructor(scene, onError) {
    this.scene = scene;
    this.onError = onError;
    this.card = find('probe', HTMLElement);
    this.marker = find('marker', HTMLElement);
    /** @type {number[] | null} */
    this.pixel = null;
    this.asked = 0;
    find('close', HTMLElement).addEventListener('click', () => this.close());
    window.addEventListener('keydown', (event) => { if (event.key === 'Escape') this.close(); });
    scene.addEventListener('change', () => {
      this.asked++;
      this.card.classList.add('stale');
    });
  }

  /** @type {(across: number, down: number) => void} By shares of the picture's sides. */
  pick(across, down) {
    const { size } = this.scene.staging;
    this.pixel =
      [across, down].map((share, i) => Math.min(Math.floor(share * size[i]), size[i] - 1));
    Object.assign(this.marker.style, { left: `${100 * across}%`, top: `${100 * down}%` });
    this.marker.hidden = false;
    this.card.classList.toggle('left', across > 0.5);
    this.update();
  }

  close() {
    this.pixel = null;
    this.asked++;
    this.card.hidden = this.marker.hidden = true;
  }

  update() {
    const { scene, pixel } = this, number = ++this.asked;
    if (!pixel) return;
    ask('probe', { staging: scene, frame: scene.frame, x: pixel[0], y: pixel[1] })
      .then((response) => response.json())
      .then((answer) => { if (number === this.asked) this.show(pixel, answer); })
      .catch(this.onError);
  }

  /** @type {(pixel: number[], answer: Answer) => void} */
  show(pixel, answer) {
    const color = answer.color.map((byte) => byte / 255);
    find('pixel', HTMLElement).replaceChildren(swatch(color), `Pixel ${pixel.join(', ')}`,
      make('span', { class: 'quiet' }, hexOf(color)));
    find('terms', HTMLElement).replaceChildren(...answer.layers.flatMap(describeLayer),
      ...term(`the other ${answer.samples - 1} samples`, answer.other_samples),
      colorLine('Result', color, 'total'));
    this.card.classList.remove('stale');
    this.card.hidden = false;
  }
}
