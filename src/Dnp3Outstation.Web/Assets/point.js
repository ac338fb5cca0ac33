// One point: its trend, its way from the registers to the wire, and forcing it.

import { explain, get, post, refresh, scope } from './api.js';
import { chart } from './chart.js';
import { $, h, show } from './dom.js';
import { facts, flags, span, state, stationName, typeName, withUnit } from './parts.js';

const DURATIONS = [[10, '10 seconds'], [60, '1 minute'], [300, '5 minutes'], [900, '15 minutes'], [3600, '1 hour']];
const USUAL_DURATION = 60;
const STATES = {
  'binary-input': [[1, 'On'], [0, 'Off']],
  'double-bit-input': [[2, 'On'], [1, 'Off'], [0, 'Intermediate'], [3, 'Indeterminate']],
};

const dialog = $('point');
const form = $('force');

// It keeps its own outstation, so that a reload that removes that one cannot turn a force on another.
let chosen = null;

export function open(type, index) {
  chosen = { outstation: scope.outstation, type, index: Number(index) };
  refresh();
}

export async function load(status) {
  const asked = chosen;
  try {
    const detail = asked && await get('point', asked);
    return () => asked && asked === chosen && paint(detail, status.visitor);
  } catch (error) {
    if (error.status !== 404) throw error;
    chosen = null;
    dialog.close();
    return null;
  }
}

function paint(detail, visitor) {
  const { row } = detail;
  const refusal = detail.forceRefusal ?? visitor.forceRefusal;
  if (!dialog.open) {
    prepareForm(row, visitor.maxForceDurationSeconds);
    dialog.showModal();
  }
  show($('point-name'), row.name);
  show($('point-kind'), `${typeName(row.type)} ${row.index} · ${stationName(chosen.outstation)}`);
  const onWire = wire => wire && [h('span.code', null, wire.value), h('small', null, `${wire.object}: ${wire.description}`)];
  show($('point-detail'),
    h('p.while-stale', null, state('fault', 'Connection lost. This is not live.')),
    h('div.reading', null,
      h('span.big', null, withUnit(row.value, row.unit)),
      flags(row.flags),
      row.isForced && visitor.forceRefusal === null && h('button', { 'data-end-force': JSON.stringify(chosen) }, 'End the force')),
    row.trend && (chart(row.trend, row.unit, $('point-detail').clientWidth) ?? h('p.muted', null, 'No good value to draw yet.')),
    facts(
      ['Registers (hex)', row.registers
        && [h('span.code', null, row.registers.values || 'Not read'), h('small', null, row.registers.place)]],
      ['Quantity', detail.quantity],
      ['On the wire', onWire(row.wire)],
      ['Octets', row.wire && h('span.code', null, row.wire.octets)],
      ['Scale', detail.scale || null],
      ['Frozen', onWire(detail.frozen)],
      ['Events', detail.events],
      ['In class 0', detail.inClass0 ? 'Yes' : 'No'],
      ['Last change', `${span(row.ageSeconds)} ago`]));
  form.hidden = refusal !== null;
  $('force-no-event').hidden = detail.events !== 'None';
  $('force-warning').hidden = !detail.sendsNoFlags;
  show($('force-refusal'), refusal);
}

function prepareForm(row, longest) {
  const states = STATES[row.type];
  const allowed = DURATIONS.filter(([seconds]) => seconds < longest);
  const last = DURATIONS.find(([seconds]) => seconds === longest) ?? [longest, span(longest)];
  const options = pairs => pairs.map(([value, text]) => h('option', { value }, text));
  show(form.elements.state, options(states ?? []));
  show(form.elements.seconds, options([...allowed, last]));
  show($('force-unit'), row.unit && `(${row.unit})`);
  show($('force-error'));
  form.reset();
  form.elements.seconds.value = Math.min(USUAL_DURATION, longest);
  form.elements.number.required = !states;
  $('force-number').hidden = Boolean(states);
  $('force-state').hidden = !states;
}

dialog.addEventListener('close', () => { chosen = null; });
form.addEventListener('submit', async event => {
  event.preventDefault();
  const value = Number(form.elements[STATES[chosen.type] ? 'state' : 'number'].value);
  try {
    show($('force-error'));
    await post('force', { ...chosen, value, seconds: Number(form.elements.seconds.value) });
  } catch (error) {
    show($('force-error'), explain(error));
  }
  refresh();
});
