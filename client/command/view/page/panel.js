// The panel beside the picture: the list of lights, the parameters of one, and those of the scene.

import {
  choiceRow, colorRow, number, numbers, row, sliderRow, still, switchRow, when,
} from './controls.js';
import { find, hexOf, make, swatch } from './dom.js';
import { kindOf } from './scene.js';

/** @typedef {import('./controls.js').Control} Control */
/** @typedef {import('./scene.js').Light} Light */
/** @typedef {import('./scene.js').Scene} Scene */

const ANYWHERE = [-1e9, 1e9];
const KINDS = { distant: 'Distant', point: 'Point', spot: 'Spot' };

/** @type {(scene: Scene, light: Light) => Control[]} */
function lightControls(scene, light) {
  const changed = () => scene.changed('lights');
  /** @param {keyof Light & (`spot_${'cutoff' | 'exponent'}` | `${string}_attenuation`)} key */
  const bind = (key) => /** @type {const} */ ([
    () => light[key], (/** @type {number} */ value) => { light[key] = value; changed(); }]);
  const isSpot = () => light.spot_cutoff !== 180;
  const isNear = () => kindOf(light) !== 'distant';
  return [
    choiceRow('Kind', KINDS, () => kindOf(light),
      (kind) => { scene.setKind(light, kind); changed(); }),
    choiceRow('Fixed to', { world: 'World', camera: 'Camera' }, () => light.space,
      (space) => { scene.setSpace(light, space); changed(); }),
    switchRow('Casts shadow', () => light.shadows, (on) => { light.shadows = on; changed(); }),
    row('Position', numbers('Position', 'xyz', ANYWHERE, () => light.position, changed)),
    colorRow('Diffuse', [-16, 16], () => light.diffuse, changed),
    colorRow('Specular', [-16, 16], () => light.specular, changed),
    colorRow('Ambient', [-16, 16], () => light.ambient, changed),
    when(isSpot, row('Direction',
      numbers('Direction', 'xyz', ANYWHERE, () => light.spot_direction, changed))),
    when(isSpot, sliderRow('Cutoff', [0, 90], ...bind('spot_cutoff'))),
    when(isSpot, sliderRow('Exponent', [0, 128], ...bind('spot_exponent'))),
    when(isNear, row('Attenuation', [
      number('Constant attenuation', [0, 1e9], ...bind('constant_attenuation')),
      number('Linear attenuation', [0, 1e9], ...bind('linear_attenuation')),
      number('Quadratic attenuation', [0, 1e9], ...bind('quadratic_attenuation'))])),
    when(isNear, still(make('div', { class: 'captions' },
      ...['constant', 'linear', 'quadratic'].map((caption) => make('span', {}, caption))))),
    when(() => Boolean(light.keyframes?.length), still(make('p', { class: 'note' },
      'These are its values at the start. Its keyframes are kept.'))),
  ];
}

/** @type {(scene: Scene) => Control[]} */
function sceneControls(scene) {
  const { staging } = scene, changed = () => scene.changed('scene');
  return [
    choiceRow('Lit at each', { vertex: 'Vertex', pixel: 'Pixel' },
      () => (scene.hasShadows ? 'pixel' : staging.lighting), (lighting) => {
        staging.lighting = lighting;
        if (lighting === 'vertex') scene.hasShadows = false;
        changed();
      }),
    switchRow('Shadows', () => scene.hasShadows, (on) => { scene.hasShadows = on; changed(); }),
    switchRow('Ground', () => staging.ground, (on) => {
      staging.ground = on;
      if (on && !scene.hasShadows) scene.hasShadows = true;
      changed();
    }),
    colorRow('Ambient light', [0, 1], () => staging.ambient, changed),
    colorRow('Background', [0, 1], () => staging.background, changed),
    sliderRow('Field of view', [1, 170], () => staging.camera.fov,
      (fov) => { staging.camera.fov = fov; changed(); }),
  ];
}

/** @type {(scene: Scene, light: Light, index: number) => Control} */
function lightButton(scene, light, index) {
  const dot = swatch(light.diffuse), caption = make('span', {});
  const element = make('button', {}, dot, caption);
  element.addEventListener('click', () => scene.select(index));
  return {
    element,
    refresh: () => {
      dot.style.background = hexOf(light.diffuse);
      caption.textContent = `${index} ${KINDS[kindOf(light)]}`;
      element.setAttribute('aria-pressed', String(index === scene.selected));
    },
  };
}

/** @type {(id: string, controls: Control[]) => Control[]} */
function mount(id, controls) {
  find(id, HTMLElement).replaceChildren(...controls.map((control) => control.element));
  return controls;
}

/** @param {Scene} scene */
export function attachPanel(scene) {
  const lights = scene.staging.lights, fixed = mount('scene', sceneControls(scene));
  const adders = [...document.querySelectorAll('button')].filter((button) => button.dataset.add);
  /** @type {Control[]} */
  let buttons = [];
  /** @type {Control[]} */
  let own = [];

  const refresh = () => [...buttons, ...own, ...fixed].forEach((control) => control.refresh());
  const layOut = () => {
    const light = lights[scene.selected];
    if (buttons.length !== lights.length)
      buttons = mount('lights', lights.map((each, index) => lightButton(scene, each, index)));
    own = mount('light', light ? lightControls(scene, light) : []);
    find('light-section', HTMLElement).hidden = !light;
    find('light-name', HTMLElement).textContent = `Light ${scene.selected}`;
    adders.forEach((button) => { button.disabled = lights.length >= scene.maxLights; });
    refresh();
  };
  adders.forEach((button) =>
    button.addEventListener('click', () => scene.addLight(button.dataset.add ?? '')));
  find('remove', HTMLElement).addEventListener('click', () => scene.removeLight());
  scene.addEventListener('edit', refresh);
  scene.addEventListener('layout', layOut);
  layOut();
}
