// Rows of controls. Each shows the value that `get` gives whenever its `refresh` is called, and
// passes what a person enters to `set`.

import { hexOf, make } from './dom.js';

/** @typedef {{element: HTMLElement, refresh: () => void}} Control */

/** @type {(label: string, controls: Control[]) => Control} */
export function row(label, controls) {
  return {
    element: make('div', { class: 'row' }, make('span', { class: 'label' }, label),
      ...controls.map((control) => control.element)),
    refresh: () => controls.forEach((control) => control.refresh()),
  };
}

/**
 * What is not a number within the range is never passed on.
 * @param {'number' | 'range'} type
 * @param {string} label
 * @param {number[]} range
 * @param {() => number} get
 * @param {(value: number) => void} set
 * @returns {Control}
 */
function field(type, label, [min, max], get, set) {
  const step = type === 'range' ? 1 : 'any';
  const element = make('input', { type, min, max, step, 'aria-label': label, title: label });
  const show = () => { element.value = String(Number(get().toPrecision(3))); };
  element.addEventListener('input', () => {
    if (element.valueAsNumber >= min && element.valueAsNumber <= max) set(element.valueAsNumber);
  });
  element.addEventListener('blur', show);
  return { element, refresh: () => { if (element !== document.activeElement) show(); } };
}

/**
 * @param {string} label
 * @param {number[]} range
 * @param {() => number} get
 * @param {(value: number) => void} set
 */
export function number(label, range, get, set) {
  return field('number', label, range, get, set);
}

/** @type {typeof number} */
export function sliderRow(label, range, get, set) {
  return row(label,
    [field('range', `${label} slider`, range, get, set), number(label, range, get, set)]);
}

/**
 * A field for each of the first numbers of an array, which are changed in place.
 * @param {string} label
 * @param {string} letters
 * @param {number[]} range
 * @param {() => number[]} get
 * @param {() => void} changed
 */
export function numbers(label, letters, range, get, changed) {
  return [...letters].map((letter, i) =>
    number(`${label} ${letter}`, range, () => get()[i], (value) => {
      get()[i] = value;
      changed();
    }));
}

/** @type {(label: string, range: number[], get: () => number[], changed: () => void) => Control} */
export function colorRow(label, range, get, changed) {
  const element = make('input', { type: 'color', 'aria-label': label });
  element.addEventListener('input', () => {
    for (let i = 0; i < 3; i++)
      get()[i] = Number((parseInt(element.value.slice(1 + 2 * i, 3 + 2 * i), 16) / 255).toFixed(3));
    changed();
  });
  return row(label, [...numbers(label, 'rgb', range, get, changed),
    { element, refresh: () => { element.value = hexOf(get()); } }]);
}

/**
 * @param {string} label
 * @param {Record<string, string>} choices Their captions, by value.
 * @param {() => string} get
 * @param {(value: string) => void} set
 */
export function choiceRow(label, choices, get, set) {
  const buttons = Object.entries(choices).map(([value, caption]) => {
    const button = make('button', { value }, caption);
    button.addEventListener('click', () => set(value));
    return button;
  });
  return row(label, [{
    element: make('div', { class: 'choice', role: 'group', 'aria-label': label }, ...buttons),
    refresh: () => buttons.forEach((button) =>
      button.setAttribute('aria-pressed', String(button.value === get()))),
  }]);
}

/** @type {(label: string, get: () => boolean, set: (on: boolean) => void) => Control} */
export const switchRow = (label, get, set) =>
  choiceRow(label, { off: 'Off', on: 'On' },
    () => (get() ? 'on' : 'off'), (to) => set(to === 'on'));

/** @type {(element: HTMLElement) => Control} */
export const still = (element) => ({ element, refresh: () => undefined });

/**
 * The control is there only while the condition holds.
 * @type {(condition: () => boolean, control: Control) => Control}
 */
export function when(condition, { element, refresh }) {
  return { element, refresh: () => { element.hidden = !condition(); refresh(); } };
}
