// The grips by which lights are dragged over the picture. A distant light has no place, so its grip
// lies on a map of directions: at the middle it shines from the camera, on the dashed ring from the
// side, and beyond that from behind.

import { drag, find, hexOf, makeShape } from './dom.js';
import { wheelSteps } from './orbit.js';
import { kindOf } from './scene.js';
import { clamp, scale, unit } from './vectors.js';

/** @typedef {import('./scene.js').Light} Light */
/** @typedef {import('./vectors.js').Vector} Vector */

const RADIUS = 10;

export class Handles {
  /** @param {import('./scene.js').Scene} scene */
  constructor(scene) {
    this.scene = scene;
    this.layer = find('handles', SVGSVGElement);
    scene.addEventListener('edit', () => this.draw());
    scene.addEventListener('layout', () => this.draw());
    new ResizeObserver(() => this.draw()).observe(this.layer);
  }

  /** Half the picture's width and height on the screen, and the radius of the map. */
  get sizes() {
    const { width, height } = this.layer.getBoundingClientRect();
    return [width / 2, height / 2, Math.min(width, height) / 2 - RADIUS];
  }

  /**
   * What is out of view is held at the edge.
   * @param {Vector} point In eye space.
   */
  project(point) {
    const [across, down] = this.sizes, projection = this.scene.projection;
    const depth = Math.max(-point[2], 1e-9);
    const x = point[0] * projection[0] / depth * across;
    const y = point[1] * projection[5] / depth * down;
    const excess =
      Math.max(1, Math.abs(x) / (across - 2 * RADIUS), Math.abs(y) / (down - 2 * RADIUS));
    return [across + x / excess, down - y / excess];
  }

  /**
   * The point under the pointer, as deep as another.
   * @param {number[]} at
   * @param {Vector} other
   */
  unproject(at, other) {
    const [across, down] = this.sizes, projection = this.scene.projection;
    const depth = other[2] < 0 ? -other[2] : this.scene.reach / 2;
    const x = (at[0] / across - 1) / projection[0], y = (1 - at[1] / down) / projection[5];
    return scale([x, y, -1], depth);
  }

  /** @param {Light} light */
  gripOf(light) {
    const place = this.scene.placeOf(light), [across, down, map] = this.sizes;
    if (light.position[3]) return this.project(place);
    const [x, y, z] = unit(place), out = map * Math.sqrt((1 - z) / 2), angle = Math.atan2(y, x);
    return [across + out * Math.cos(angle), down - out * Math.sin(angle)];
  }

  /** @param {number[]} at */
  directionAt(at) {
    const [across, down, map] = this.sizes, x = at[0] - across, y = down - at[1];
    const z = 1 - 2 * clamp(Math.hypot(x, y) / map, 0, 0.99) ** 2, angle = Math.atan2(y, x);
    return [Math.sqrt(1 - z * z) * Math.cos(angle), Math.sqrt(1 - z * z) * Math.sin(angle), z];
  }

  /**
   * A spot keeps its aim.
   * @param {Light} light
   * @param {Vector} place
   * @param {Vector} aim
   */
  move(light, place, aim) {
    this.scene.place(light, place);
    if (kindOf(light) === 'spot') this.scene.aim(light, aim);
    this.scene.changed('lights');
  }

  /**
   * @param {PointerEvent} press
   * @param {(at: number[]) => void} follow
   */
  follow(press, follow) {
    const box = this.layer.getBoundingClientRect();
    drag(press, this.layer, (_right, _down, event) =>
      follow([event.clientX - box.left, event.clientY - box.top]));
  }

  /**
   * @param {Light} light
   * @param {number} index
   */
  makeGrip(light, index) {
    const { scene } = this, [x, y] = this.gripOf(light), [red, green, blue] = light.diffuse;
    const grip = makeShape('g', {
      class: index === scene.selected ? 'grip selected' : 'grip', 'data-light': index,
      transform: `translate(${x} ${y})`,
    }, makeShape('circle', { r: RADIUS, fill: hexOf(light.diffuse) }),
    makeShape('text', { fill: 2 * red + 7 * green + blue > 5 ? '#000' : '#fff' }, String(index)));
    grip.addEventListener('pointerdown', (press) => {
      const place = scene.placeOf(light), aim = scene.aimOf(light);
      this.follow(press, (at) => this.move(
        light, light.position[3] ? this.unproject(at, place) : this.directionAt(at), aim));
      scene.select(index);
    });
    grip.addEventListener('wheel', (event) => {
      event.preventDefault();
      const place = scale(scene.placeOf(light), Math.exp(-wheelSteps(event) / 2));
      if (light.position[3]) this.move(light, place, scene.aimOf(light));
    }, { passive: false });
    return grip;
  }

  /** @param {Light} light */
  makeGuides(light) {
    const [across, down, map] = this.sizes, [x1, y1] = this.gripOf(light);
    if (kindOf(light) === 'point') return [];
    if (kindOf(light) === 'distant') {
      const r = map * Math.SQRT1_2;
      return [makeShape('circle', { class: 'guide ring', cx: across, cy: down, r }),
        makeShape('line', { class: 'guide ring', x1, y1, x2: across, y2: down })];
    }
    const aim = this.scene.aimOf(light), [x2, y2] = this.project(aim);
    const target = makeShape('g', { class: 'grip selected aim' },
      makeShape('circle', { cx: x2, cy: y2, r: 6, fill: '#0004' }));
    target.addEventListener('pointerdown', (press) => this.follow(press, (at) => {
      this.scene.aim(light, this.unproject(at, aim));
      this.scene.changed('lights');
    }));
    return [makeShape('line', { class: 'guide', x1, y1, x2, y2 }), target];
  }

  draw() {
    const lights = this.scene.staging.lights, selected = lights[this.scene.selected];
    if (this.sizes[2] <= RADIUS) return;
    this.layer.replaceChildren(...(selected ? this.makeGuides(selected) : []),
      ...lights.map((light, index) => this.makeGrip(light, index)));
  }
}
