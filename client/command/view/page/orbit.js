// Moves the camera by pointer, wheel and keys.

import { drag, find } from './dom.js';
import { add, carryBack, clamp, cross, dot, rotate, scale, subtract, unit } from './vectors.js';

/** @typedef {import('./scene.js').Scene} Scene */

/** The camera stops this many radians short of either pole. */
const POLE_GAP = 0.02;

/** @type {Record<string, number[]>} Radians around and above, and steps of zoom. */
const KEYS = {
  ArrowLeft: [0.1, 0, 0], ArrowRight: [-0.1, 0, 0], ArrowUp: [0, -0.1, 0], ArrowDown: [0, 0.1, 0],
  '+': [0, 0, -0.1], '=': [0, 0, -0.1], '-': [0, 0, 0.1],
};

/** @type {(scene: Scene, around: number, above: number, away: number) => void} */
function orbit(scene, around, above, away) {
  const camera = scene.staging.camera, up = unit(camera.up);
  const back = rotate(unit(subtract(camera.position, camera.target)), up, around);
  const fromPole = Math.acos(clamp(dot(back, up), -1, 1));
  const rise = fromPole - clamp(fromPole - above, POLE_GAP, Math.PI - POLE_GAP);
  const distance = clamp(scene.reach * Math.exp(away), 1e-6, 1e8);
  camera.position = add(camera.target, scale(rotate(back, unit(cross(back, up)), rise), distance));
  scene.changed('camera');
}

/**
 * By shares of the picture's height.
 * @type {(scene: Scene, right: number, down: number) => void}
 */
function pan(scene, right, down) {
  const camera = scene.staging.camera, height = 2 * scene.reach / scene.projection[5];
  const shift = carryBack(scene.view, [-right * height, down * height, 0], 0);
  camera.position = add(camera.position, shift);
  camera.target = add(camera.target, shift);
  scene.changed('camera');
}

/**
 * Steps of zoom, whether the wheel counts pixels or lines.
 * @param {WheelEvent} event
 */
export function wheelSteps(event) {
  return clamp(event.deltaY * (event.deltaMode ? 0.03 : 0.001), -0.3, 0.3);
}

/**
 * @param {Scene} scene
 * @param {(across: number, down: number) => void} onClick Gets shares of the picture's sides.
 */
export function attachOrbit(scene, onClick) {
  const canvas = find('picture', HTMLCanvasElement);
  const { position, target } = scene.staging.camera;
  canvas.addEventListener('pointerdown', (press) => drag(press, canvas, (right, down, event) => {
    const side = canvas.clientHeight;
    if (event.shiftKey || press.button) pan(scene, right / side, down / side);
    else orbit(scene, -4 * right / side, 4 * down / side, 0);
  }, () => onClick(press.offsetX / canvas.clientWidth, press.offsetY / canvas.clientHeight)));
  canvas.addEventListener('contextmenu', (event) => event.preventDefault());
  canvas.addEventListener('wheel', (event) => {
    event.preventDefault();
    orbit(scene, 0, 0, wheelSteps(event));
  }, { passive: false });
  canvas.addEventListener('keydown', (event) => {
    const step = KEYS[event.key];
    if (!step || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    orbit(scene, step[0], step[1], step[2]);
  });
  find('reset', HTMLElement).addEventListener('click', () => {
    Object.assign(scene.staging.camera, { position, target });
    scene.changed('camera');
  });
}
