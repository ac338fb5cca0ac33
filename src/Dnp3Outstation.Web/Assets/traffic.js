// What was said? Pausing holds the list still, while the capture goes on.

import { get, scope } from './api.js';
import { $, h, onClick, onFilter, show } from './dom.js';
import { clock, counted, empty, state } from './parts.js';

const MOST_KEPT = 2000;
const MOST_SHOWN = 200;
const LABEL_WIDTH = 13;

// Newest first.
let rows = [];
let held = null;
let cursor = { epoch: '', after: 0 };
let skipped = 0;
const opened = new Set();

export async function load() {
  const page = await get('traffic', { ...cursor, outstation: scope.outstation });
  return () => {
    if (page.epoch !== cursor.epoch) {
      rows = [];
      skipped = 0;
      pause(false);
    }
    rows = [...page.rows.reverse(), ...rows].slice(0, MOST_KEPT);
    skipped += page.skipped;
    cursor = { epoch: page.epoch, after: page.last };
    paint();
  };
}

function pause(isPaused) {
  held = isPaused ? held ?? rows : null;
  if (!isPaused) opened.clear();
  show($('pause'), isPaused ? 'Resume' : 'Pause');
  $('pause').classList.toggle('primary', isPaused);
}

function paint() {
  const { search, kind } = Object.fromEntries(new FormData($('traffic-filter')));
  const text = search.trim().toLowerCase();
  const all = held ?? rows;
  const matching = all.filter(row => (kind === '' || kind === row.protocol || (kind === 'problems' && row.problem !== null))
    && (text === '' || [row.summary, row.route, row.problem, row.detail, row.octets].some(part => part?.toLowerCase().includes(text))));
  show($('traffic-list'),
    h('p.muted.tally', null,
      held && state('waiting', `Paused, with ${counted(cursor.after - (held[0]?.number ?? 0), 'newer message')} waiting. `),
      `${matching.length > MOST_SHOWN ? `The newest ${MOST_SHOWN} of ` : ''}${counted(matching.length, 'message')}, newest first.`,
      skipped > 0 && ` ${counted(skipped, 'message')} in between not listed.`),
    matching.length > 0 ? h('ol.card.messages', null, matching.slice(0, MOST_SHOWN).map(message))
      : empty(all.length > 0 ? 'No message matches.' : 'No traffic yet. Traffic is captured while this page is open.'));
}

function message(row) {
  const isOpen = opened.has(row.number);
  const [tone, direction] = row.protocol === 'Modbus' ? ['modbus', '⇄ Modbus']
    : row.isSent ? ['sent', '← Sent'] : ['received', '→ Received'];
  return h('li', { 'data-key': `${cursor.epoch} ${row.number}` },
    h('button.message', { 'data-message': row.number, 'aria-expanded': String(isOpen) },
      h('span.time.code', null, clock(row.time, 3)),
      h(`span.direction.${tone}`, null, direction),
      h('span.route.code', null, row.route),
      h('span.said', null, row.summary, ' ', row.problem && state('fault', row.problem)),
      h('span.size.muted', null, row.size > 0 && counted(row.size, 'octet'))),
    isOpen && h('div.layers', null,
      h('div', null, h('h3', null, 'Decoded'), decoded(row.detail)),
      row.size > 0 && h('div', null, h('h3', null, row.protocol === 'Modbus' ? 'Reply' : 'Octets'), h('pre', null, dump(row)))));
}

/** Each line starts with the name of its layer, or with spaces if it continues one. */
const decoded = detail => h('dl', null, detail.split(/\n(?=\S)/).map(layer => [
  h('dt', null, layer.slice(0, LABEL_WIDTH).trim()),
  h('dd', null, h('pre', null, layer.split('\n').map(line => line.slice(LABEL_WIDTH)).join('\n'))),
]));

/** A DNP3 frame gets a line for its header and one for each block, so that every line ends in a CRC. */
function dump(row) {
  const octets = row.octets.split(' ');
  const lines = row.protocol === 'DNP3' ? [octets.splice(0, 10)] : [];
  while (octets.length > 0) lines.push(octets.splice(0, row.protocol === 'DNP3' ? 18 : 16));
  return lines.map(line => line.join(' ')).join('\n');
}

onFilter($('traffic-filter'), paint);
$('pause').addEventListener('click', () => {
  pause(held === null);
  paint();
});

// Opening a message pauses, or it would scroll away while it is read.
onClick($('traffic-list'), 'message', number => {
  pause(true);
  if (!opened.delete(Number(number))) opened.add(Number(number));
  paint();
});
