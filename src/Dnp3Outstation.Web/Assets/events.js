// The recent controls and events.

import { get } from './api.js';
import { $, h, onClick, show } from './dom.js';
import { clock, empty, flags, pointTag, state, table, withUnit } from './parts.js';

const CONTROLS_AT_FIRST = 6;

let showsAllControls = false;
let latest = null;

export async function load() {
  const activity = await get('activity');
  return () => paint(activity);
}

function paint(activity) {
  latest = activity;
  const { controls, events, hasLostEvents } = activity;
  const delivery = event => event.isQueued ? state('waiting', 'Waiting')
    : hasLostEvents ? state('warning', 'Confirmed or lost') : state('good', 'Confirmed');
  show($('events'),
    h('div.heading', null,
      h('h2', null, 'Controls'),
      controls.length > CONTROLS_AT_FIRST
        && h('button', { 'data-all': true }, showsAllControls ? 'Show fewer' : `Show all ${controls.length}`)),
    controls.length === 0 ? empty('No master has sent a control.') : h('div.card', null, table('controls', 'Controls, newest first', [
      ['Time', 'time', control => h('span.code', { title: new Date(control.time).toString() }, dated(control.time))],
      ['Output', 'name', control => [pointTag(control), ' ', control.name]],
      ['Control', 'value', control => [control.action, h('small', null, control.function)]],
      ['Sent by', 'sender', control => [control.sender, h('small', null, control.from)]],
      ['Result', 'result', control => state(control.result === 'Success' ? 'good' : 'fault', control.result)],
    ], showsAllControls ? controls : controls.slice(0, CONTROLS_AT_FIRST))),
    h('div.heading', null, h('h2', null, 'Events'), h('span.muted', null, 'With their time stamps as masters get them')),
    events.length === 0 ? empty('No point has made an event.') : h('div.card', null, table('events', 'Events, newest first', [
      ['Time stamp', 'time', event => h('span.code', null, event.time.replace('T', ' ').replace('Z', ''))],
      ['Point', 'name', event => [pointTag(event), ' ', event.name]],
      ['Value', 'value', event => withUnit(event.value, event.unit)],
      ['Flags', 'flags', event => flags(event.flags)],
      ['Class', 'class', event => event.class],
      ['Delivery', 'result', delivery],
    ], events)));
}

function dated(time) {
  const date = new Date(time);
  const day = date.toDateString() === new Date().toDateString() ? '' : date.toLocaleDateString('en-GB', { day: 'numeric', month: 'short' });
  return `${day} ${clock(time, 3)}`.trim();
}

onClick($('events'), 'all', () => {
  showsAllControls = !showsAllControls;
  paint(latest);
});
