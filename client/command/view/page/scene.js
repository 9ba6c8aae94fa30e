// The scene that is being edited, with the keys of a scene file, and the edits of its lights.

import { add, carry, carryBack, length, scale, subtract, tidy, unit } from './vectors.js';

/** @typedef {import('./vectors.js').Vector} Vector */

/**
 * @typedef {object} Light
 * @property {number[]} position
 * @property {number[]} ambient
 * @property {number[]} diffuse
 * @property {number[]} specular
 * @property {Vector} spot_direction
 * @property {number} spot_exponent
 * @property {number} spot_cutoff
 * @property {number} constant_attenuation
 * @property {number} linear_attenuation
 * @property {number} quadratic_attenuation
 * @property {string} space
 * @property {boolean} shadows
 * @property {object[]} [keyframes]
 */

/**
 * @typedef {object} Staging Every key of a scene file but its objects.
 * @property {number[]} size
 * @property {number} frames
 * @property {number[]} background
 * @property {number[]} ambient
 * @property {{position: Vector, target: Vector, up: Vector, fov: number}} camera
 * @property {Light[]} lights
 * @property {string} lighting
 * @property {boolean} ground
 */

/**
 * @typedef {object} Opening What the program says of its input.
 * @property {string} name
 * @property {number} triangles
 * @property {boolean} ownLights
 * @property {number} maxLights
 * @property {Staging} staging
 */

const IDENTITY = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1];

/** @param {Light} light */
export function kindOf(light) {
  if (!light.position[3]) return 'distant';
  return light.spot_cutoff === 180 ? 'point' : 'spot';
}

/**
 * It sends "change" when the picture does, "edit" unless that was only a move of the camera, and
 * "layout" when other controls are needed.
 */
export class Scene extends EventTarget {
  /** @param {Opening} opening */
  constructor(opening) {
    super();
    this.staging = opening.staging;
    this.ownLights = opening.ownLights;
    this.maxLights = opening.maxLights;
    this.frame = 0;
    this.selected = 0;
    /** Counts the changes that may outdate advice. */
    this.edits = 0;
    /** The matrices of the picture that is shown. */
    this.view = IDENTITY;
    this.projection = IDENTITY;
  }

  /** What a scene file would hold. The default lights stay the default until they are edited. */
  toJSON() {
    const lights = this.ownLights ? this.staging.lights : undefined;
    return { ...this.staging, lights, shadows: lights ? undefined : this.hasShadows };
  }

  get hasShadows() {
    return this.staging.lights.some((light) => light.shadows);
  }

  /** Of the default lights, only the first casts any. */
  set hasShadows(on) {
    this.staging.lights.forEach((light, i) => { light.shadows = on && (this.ownLights || !i); });
    this.staging.ground &&= on;
  }

  /** @param {'camera' | 'lights' | 'scene'} what */
  changed(what) {
    this.ownLights ||= what === 'lights';
    this.edits += Number(what !== 'camera');
    this.dispatchEvent(new Event('change'));
    if (what !== 'camera') this.dispatchEvent(new Event('edit'));
  }

  /** @param {number} index */
  select(index) {
    this.selected = index;
    this.dispatchEvent(new Event('layout'));
  }

  /** How far the camera is from what it looks at. */
  get reach() {
    return length(subtract(this.staging.camera.position, this.staging.camera.target)) || 1;
  }

  /**
   * Takes a light's own coordinates into eye space.
   * @param {Light} light
   */
  matrixOf(light) {
    return light.space === 'camera' ? IDENTITY : this.view;
  }

  /**
   * A light's position in eye space, or the direction towards it.
   * @param {Light} light
   */
  placeOf(light) {
    const w = light.position[3];
    return carry(this.matrixOf(light), scale(light.position, 1 / (w || 1)), w ? 1 : 0);
  }

  /**
   * @param {Light} light
   * @param {Vector} place As placeOf gives it.
   * @param {number} w
   */
  place(light, place, w = light.position[3] ? 1 : 0) {
    light.position = [...tidy(carryBack(this.matrixOf(light), place, w)), w];
  }

  /**
   * In eye space: where a spot points, about as far off as the model.
   * @param {Light} light
   */
  aimOf(light) {
    const place = this.placeOf(light), distance = length(subtract(place, [0, 0, -this.reach]));
    const direction = unit(carry(this.matrixOf(light), light.spot_direction, 0));
    return add(place, scale(direction, distance || this.reach));
  }

  /**
   * @param {Light} light
   * @param {Vector} point In eye space.
   */
  aim(light, point) {
    const direction = unit(subtract(point, this.placeOf(light)));
    light.spot_direction = tidy(carryBack(this.matrixOf(light), direction, 0));
  }

  /**
   * The light goes on shining from the same side.
   * @param {Light} light
   * @param {string} kind
   */
  setKind(light, kind) {
    const middle = [0, 0, -this.reach], place = this.placeOf(light);
    const towards = unit(light.position[3] ? subtract(place, middle) : place);
    if (kind === 'distant') this.place(light, towards, 0);
    else if (!light.position[3]) this.place(light, add(middle, scale(towards, this.reach / 3)), 1);
    if (kind === 'spot' && light.spot_cutoff === 180) {
      Object.assign(light, { spot_cutoff: 30, spot_exponent: light.spot_exponent || 12 });
      this.aim(light, middle);
    }
    if (kind !== 'spot') light.spot_cutoff = 180;
  }

  /**
   * The light stays where it is seen to be.
   * @param {Light} light
   * @param {string} space
   */
  setSpace(light, space) {
    const place = this.placeOf(light);
    const direction = carry(this.matrixOf(light), light.spot_direction, 0);
    light.space = space;
    this.place(light, place);
    light.spot_direction = tidy(carryBack(this.matrixOf(light), direction, 0));
  }

  /**
   * Each new one comes from another side.
   * @param {string} kind
   */
  addLight(kind) {
    const lights = this.staging.lights, angle = 0.5 + 2.4 * (lights.length % 5);
    /** @type {Light} */
    const light = {
      position: [Math.cos(angle), 0.45 + 0.15 * Math.sin(angle), 0.7, 0],
      ambient: [0, 0, 0], diffuse: [0.6, 0.6, 0.6], specular: [0.6, 0.6, 0.6],
      spot_direction: [0, 0, -1], spot_exponent: 0, spot_cutoff: 180,
      constant_attenuation: 1, linear_attenuation: 0, quadratic_attenuation: 0, space: 'camera',
      shadows: this.hasShadows,
    };
    this.setKind(light, kind);
    this.setSpace(light, 'world');
    this.select(lights.push(light) - 1);
    this.changed('lights');
  }

  removeLight() {
    this.staging.lights.splice(this.selected, 1);
    this.select(Math.max(this.selected - 1, 0));
    this.changed('lights');
  }
}
