// Is it working?

import { refresh } from './api.js';
import { $, h, onClick, show, svg } from './dom.js';
import { counted, empty, facts, icon, number, pager, span, state, stationName, table, typeName } from './parts.js';

const PAGE_LENGTH = 10;
const TROUBLES = ['Device trouble', 'Configuration corrupt', 'Event buffer overflow'];
const METERS = { modbus: 'Modbus meter', ime: 'IME module', stdin: 'values from standard input' };
const EXPOSED = {
  severity: 'warning',
  kind: 'exposed',
  title: 'This page is not encrypted',
  cause: 'Others on the network can read its password. Give it a certificate, or reach it through an SSH tunnel.',
};

let offset = 0;

export const query = () => ({ search: $('outstation-search').value, offset });

export function paint(status) {
  const { totals } = status;
  const problems = [...status.problems, ...status.visitor.isExposed ? [{ first: EXPOSED, others: 0 }] : []];
  show($('summary'),
    h('div.card.summary', null,
      verdict(status, problems),
      h('dl.totals', null,
        total('Masters connected', totals.connected, totals.masters),
        total('Points online', totals.online, totals.points),
        total('Events waiting', totals.queued),
        total('Events lost', totals.lost))),
    problems.length > 0 && h('ul.problems', { 'aria-label': 'Problems' }, problems.map(each => problem(each, totals.outstations))));
  $('outstation-search').hidden = totals.outstations <= PAGE_LENGTH && $('outstation-search').value === '';
  show($('stations'),
    status.outstations.map(station),
    status.matching === 0 && empty(totals.outstations === 0 ? 'No outstation is running.' : 'No outstation matches.'),
    pager(status.offset, PAGE_LENGTH, status.matching, 'outstation'),
    status.modbusLines.length > 0 && [h('div.heading', null, h('h2', null, 'Modbus')), status.modbusLines.map(line)]);
}

function verdict(status, problems) {
  const count = severity => problems.reduce((sum, { first, others }) => sum + (first.severity === severity ? others + 1 : 0), 0);
  const [faults, warnings] = [count('fault'), count('warning')];
  const [tone, title] = status.health === 'Unhealthy' ? ['fault', 'Not running']
    : faults > 0 ? ['fault', 'Needs attention']
    : warnings > 0 ? ['warning', 'Running, with warnings'] : ['good', 'Working'];
  const found = [faults > 0 && counted(faults, 'fault'), warnings > 0 && counted(warnings, 'warning')].filter(Boolean).join(' and ');
  const account = `${counted(status.totals.outstations, 'outstation')}, ${found || 'no faults'}`;
  return [
    h(`div.verdict.while-live.${tone}`, null, icon(tone),
      h('div', null, h('h2', null, title), h('p.muted', null, account))),
    h('div.verdict.while-stale', null, icon('waiting'),
      h('div', null, h('h2', null, 'Unknown'), h('p.muted', null, 'These are the last figures received'))),
  ];
}

const total = (label, value, of) =>
  h('div', null, h('dt', null, label), h('dd', null, number(value), of !== undefined && h('span.unit', null, ` of ${number(of)}`)));

function problem({ first, others }, outstations) {
  const where = [
    first.outstation && outstations > 1 && stationName(first.outstation),
    others > 0 && `${number(others)} more like this`,
  ].filter(Boolean).join(', and ');
  return h(`li.card.problem.${first.severity}`, null,
    state(first.severity, typeName(first.severity)),
    h('div', null, h('h3', null, first.title), h('p', null, first.cause), where !== '' && h('p.muted', null, where)));
}

function station(each) {
  const link = (view, text) => h('a', { href: `#${view}`, 'data-outstation': each.id }, text);
  const store = each.store.failure ? state('fault', 'Failed') : each.store.isConfigured ? state('good', 'On disk') : 'Memory only';
  return h('article.card.station', { 'data-key': each.id },
    h('div.title', null,
      h('h3', null, `Outstation ${each.address}`),
      h('span.muted', null, [each.title, each.meter && (METERS[each.meter] ?? `${each.meter} meter`)].filter(Boolean).join(' · ')),
      (!each.isRunning || each.isSuspended) && state('fault', each.isRunning ? 'Suspended' : 'Stopped'),
      h('span.links', null, link('points', 'Points'), link('traffic', 'Traffic'), link('events', 'Events'))),
    facts(
      [each.channels.length === 1 ? 'Channel' : 'Channels', each.channels.map(channel => h('div.code', null, channel.name))],
      ['Points online', `${number(each.points.online)} of ${number(each.points.total)}`],
      ['Event store', store],
      ['Certificate', certificates(each.channels)],
      ['Clock', each.clock.replace('T', ' ').replace(/\.\d+Z$/, '')],
      ['Damaged frames', number(each.damagedFrames)]),
    table('masters', `Masters of outstation ${each.address}`, [
      ['Master', 'name', identity],
      ['Connection', 'connection', connection],
      ['Requests', 'requests', master => [number(master.requests), h('small', null, `${number(master.failedRequests)} with errors`)]],
      ['Event queue', 'queue', master => queue(master.events)],
      ['Authentication', 'authentication', master => authentication(master.authentication)],
      ['Indications', 'indications', ({ indications }) => indications.length > 0 ? indications.map(chip) : 'None'],
    ], each.masters));
}

const chip = word => TROUBLES.includes(word) ? h('span.chip.fault', null, icon('fault'), word) : h('span.chip', null, word);

const identity = ({ name, address, answersAny, offersUnsolicited }) => [
  h('strong', null, name),
  (name !== String(address) || answersAny) && h('small', null, `address ${address}${answersAny ? ' or any' : ''}`),
  h('small', null, offersUnsolicited ? 'unsolicited allowed' : 'polls only'),
];

function certificates(channels) {
  const found = channels.map(channel => channel.certificate).filter(Boolean);
  return found.length === 0 ? h('span.muted', null, 'No TLS') : found.map(({ subject, isValid, notAfter, daysLeft }) => h('div', null,
    isValid ? state(daysLeft <= 30 ? 'warning' : 'good', `Until ${notAfter.slice(0, 10)}`) : state('fault', 'Not valid'),
    h('small', null, subject)));
}

function connection({ isConnected, peer, silenceSeconds }) {
  const heard = silenceSeconds === null ? 'never heard' : `heard ${span(silenceSeconds)} ago`;
  return [
    isConnected ? state('good', 'Connected') : state('warning', 'Not connected'),
    peer && h('small', null, peer),
    h('small', null, heard),
  ];
}

function queue(events) {
  const percent = Math.floor(events.fill * 100);
  const tone = events.fill >= 1 ? 'fault' : events.fill >= 0.8 ? 'warning' : 'note';
  return [
    svg('svg', { class: `fill ${tone}`, 'aria-hidden': 'true' },
      svg('rect', { width: '100%', height: '100%' }), svg('rect', { width: `${Math.min(percent, 100)}%`, height: '100%' })),
    `${number(events.queued)} waiting, ${percent}% full`,
    h('small', null, `Class 1, 2, 3: ${[events.class1, events.class2, events.class3].map(number).join(' · ')}`),
    h('small', null, `${number(events.confirmed)} confirmed, ${number(events.lost)} lost`),
  ];
}

function authentication(counts) {
  if (counts === null) return h('span.muted', null, 'Off');
  const failed = counts.failed + counts.unauthorized + counts.failedKeyChanges;
  return [
    counts.sessionKeyChanges > 0 ? state('good', 'In use') : state('waiting', 'No session keys yet'),
    h('small', null, `${number(counts.accepted)} accepted, ${number(failed)} failed`),
  ];
}

function line({ name, units }) {
  const stateOf = unit => unit.isSilent ? state('fault', 'Silent')
    : unit.sinceAnswerSeconds === null ? state('waiting', 'No answer yet') : state('good', 'Answering');
  return h('article.card.station', null,
    h('div.title', null, h('h3.code', null, name), h('span.muted', null, counted(units.length, 'unit'))),
    units.length > 0 && table('units', `Units on ${name}`, [
      ['Unit', 'name', unit => h('strong', null, unit.unit)],
      ['State', 'connection', stateOf],
      ['Last answer', 'answer', unit => unit.sinceAnswerSeconds === null ? 'Never' : `${span(unit.sinceAnswerSeconds)} ago`],
      ['Response time', 'took', unit => unit.responseSeconds === null ? '–' : `${(unit.responseSeconds * 1000).toFixed(1)} ms`],
      ['Requests', 'requests', unit => number(unit.requests)],
      ['Unanswered', 'unanswered', unit => number(unit.unanswered)],
      ['Refused', 'refused', unit => number(unit.refused)],
    ], units));
}

function go(to) {
  offset = Number(to);
  refresh();
}

$('outstation-search').addEventListener('input', () => go(0));
onClick($('stations'), 'offset', go);
