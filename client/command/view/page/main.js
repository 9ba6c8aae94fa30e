// Puts the page together.

import { find, make } from './dom.js';
import { Handles } from './handles.js';
import { attachOrbit } from './orbit.js';
import { attachPanel } from './panel.js';
import { ask, Pictures } from './pictures.js';
import { Probe } from './probe.js';
import { Scene } from './scene.js';

/** @type {(id: string, text: string) => void} */
function say(id, text) {
  find(id, HTMLElement).textContent = text;
}

/** @param {unknown} error Null takes the last one away. */
function showError(error) {
  find('error', HTMLElement).hidden = !error;
  say('error', error instanceof Error ? error.message : '');
}

/** @param {Record<string, string>} advice */
function showAdvice(advice) {
  find('advice', HTMLElement).replaceChildren(...Object.entries(advice).map(
    ([code, text]) => make('li', {}, make('b', {}, code), text)));
}

/** @param {Scene} scene */
function attachTimeline(scene) {
  const slider = find('moment', HTMLInputElement);
  find('timeline', HTMLElement).hidden = scene.staging.frames < 2;
  slider.max = String(scene.staging.frames - 1);
  slider.addEventListener('input', () => {
    scene.frame = slider.valueAsNumber;
    say('moment-number', slider.value);
    scene.changed('scene');
  });
}

/** @param {Scene} scene */
function attachSaving(scene) {
  let savedEdits = 0;
  const save = async () => {
    const edits = scene.edits, { path } = await (await ask('save', { staging: scene })).json();
    savedEdits = edits;
    say('saved', `Saved as ${path}`);
  };
  find('save', HTMLElement).addEventListener('click', () => save().catch(showError));
  scene.addEventListener('change', () => say('saved', ''));
  window.addEventListener('beforeunload', (event) => {
    if (scene.edits > savedEdits) event.preventDefault();
  });
}

async function start() {
  /** @type {import('./scene.js').Opening} */
  const opening = await (await ask('scene')).json();
  const scene = new Scene(opening), handles = new Handles(scene);
  const probe = new Probe(scene, showError);
  const [width, height] = scene.staging.size;
  document.title = `${opening.name} – farlight`;
  say('name', opening.name);
  say('facts', opening.triangles ? `${opening.triangles.toLocaleString('en')} triangles` : '');
  find('frame', HTMLElement).style.setProperty('--aspect', String(width / height));

  new Pictures(scene, (facts, exact) => {
    scene.view = facts.view;
    scene.projection = facts.projection;
    handles.draw();
    showError(null);
    say('state', exact ? `Exact, ${width} × ${height}` : 'Preview');
    if (!exact) return;
    showAdvice(facts.advice);
    probe.update();
  }, showError);
  attachOrbit(scene, (across, down) => probe.pick(across, down));
  attachPanel(scene);
  attachTimeline(scene);
  attachSaving(scene);
}

start().catch(showError);
