// The small pieces that several views have.

import { h, svg } from './dom.js';

// Each tone has a shape of its own, so that none is told by colour alone.
const SHAPES = {
  good: 'M8 1.5a6.5 6.5 0 1 0 0 13 6.5 6.5 0 0 0 0-13M5.2 8.2l2 2 3.6-4',
  warning: 'M8 2 1.5 13.5h13ZM8 6.5v3.2M8 11.6v.1',
  fault: 'M5.3 1.5h5.4l3.8 3.8v5.4l-3.8 3.8H5.3l-3.8-3.8V5.3ZM5.8 5.8l4.4 4.4M10.2 5.8l-4.4 4.4',
  note: 'M8 1.5a6.5 6.5 0 1 0 0 13 6.5 6.5 0 0 0 0-13M8 7.4v3.8M8 5v.1',
  waiting: 'M8 1.5a6.5 6.5 0 1 0 0 13 6.5 6.5 0 0 0 0-13M8 4.6V8l2.3 1.6',
  forced: 'M3.5 7.2h9v6.8h-9ZM5.5 7.2V4.8a2.5 2.5 0 0 1 5 0v2.4',
};

const TYPES = {
  'binary-input': 'BI', 'double-bit-input': 'DBI', 'binary-output': 'BO', 'counter': 'C', 'frozen-counter': 'FC', 'analog-input': 'AI',
  'frozen-analog': 'FAI', 'analog-output': 'AO', 'time-and-interval': 'TI', 'octet-string': 'OS', 'binary-command': 'BO',
  'analog-command': 'AO',
};

export const icon = tone => svg('svg', { class: 'icon', viewBox: '0 0 16 16', 'aria-hidden': 'true' }, svg('path', { d: SHAPES[tone] }));

export const state = (tone, text) => h(`span.state.${tone}`, null, icon(tone), h('span', null, text));

export const number = value => value.toLocaleString('en');

export const counted = (count, noun) => `${number(count)} ${noun}${count === 1 ? '' : 's'}`;

export const typeName = type => type[0].toUpperCase() + type.slice(1).replaceAll('-', ' ').replace('e bit', 'e-bit');

export const pointTag = ({ type, index }) => h('span.tag', null, h('abbr', { title: typeName(type) }, TYPES[type]), ` ${index}`);

export const stationName = id => `Outstation ${id.replace('@', ' on ')}`;

export const withUnit = (value, unit) =>
  value === '' ? h('span.muted', null, '–') : [value, unit ? h('span.unit', null, `\u00A0${unit}`) : null];

export function flags(words) {
  if (words.length === 0) return null;
  const tone = words.includes('Forced') ? 'forced'
    : words.includes('Communication lost') ? 'fault'
    : words.length === 1 && words[0] === 'Online' ? 'good' : 'warning';
  return state(tone, words.filter(word => word !== 'Online' || words.length === 1).join(', '));
}

export function span(seconds) {
  if (seconds === null) return '–';
  if (seconds < 1) return '<1 s';
  if (seconds < 120) return `${Math.floor(seconds)} s`;
  if (seconds < 7200) return `${Math.floor(seconds / 60)} min`;
  return seconds < 172800 ? `${Math.floor(seconds / 3600)} h` : `${Math.floor(seconds / 86400)} days`;
}

export const clock = (time, digits) =>
  new Date(time).toLocaleTimeString('en-GB', { hour: '2-digit', minute: '2-digit', second: '2-digit', fractionalSecondDigits: digits });

/** A list of labelled facts. A pair whose value is null is left out. */
export const facts = (...pairs) => h('dl.facts', null,
  pairs.filter(([, value]) => value !== null).map(([label, value]) => h('div', null, h('dt', null, label), h('dd', null, value))));

/** A table from columns of [heading, class, cell]. On a phone each row becomes a small grid, whose areas the classes name. */
export function table(name, caption, columns, rows, attributesOf = () => null) {
  return h(`table.${name}`, null,
    h('caption.unseen', null, caption),
    h('thead', null, h('tr', null, columns.map(([heading, kind]) => h(`th.${kind}`, { scope: 'col' }, heading)))),
    h('tbody', null, rows.map(row => h('tr', attributesOf(row),
      columns.map(([heading, kind, cell]) => h(`td.${kind}`, { 'data-label': heading }, cell(row)))))));
}

export function pager(offset, length, total, noun) {
  if (total <= length) return null;
  const button = (text, to, isOff) => h('button', { 'data-offset': isOff ? null : to, 'aria-disabled': String(isOff) }, text);
  return h('div.pager', { 'data-key': 'pager' },
    h('span.muted', null, `${number(offset + 1)} to ${number(Math.min(offset + length, total))} of ${counted(total, noun)}`),
    button('Previous', Math.max(0, offset - length), offset === 0),
    button('Next', offset + length, offset + length >= total));
}

export const empty = text => h('p.card.empty', null, text);
