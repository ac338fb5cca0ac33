// What does the master see?

import { get, refresh } from './api.js';
import { sparkline } from './chart.js';
import { $, h, onClick, onFilter, show } from './dom.js';
import { counted, empty, flags, pager, pointTag, span, table, withUnit } from './parts.js';
import { open } from './point.js';

let offset = 0;

export async function load() {
  const page = await get('points', { ...Object.fromEntries(new FormData($('point-filter'))), offset });
  return () => paint(page);
}

function paint(page) {
  const columns = [
    ['Point', 'index', pointTag],
    ['Name', 'name', row => h('button.link', { 'aria-haspopup': 'dialog' }, row.name)],
    ['Value', 'value', row => withUnit(row.value, row.unit)],
    ['Last minute', 'trend', row => sparkline(row.trend)],
    ['Flags', 'flags', row => flags(row.flags)],
    ['Age', 'age', row => span(row.ageSeconds)],
    ['On the wire', 'wire', ({ wire }) => wire && [h('span.muted', null, `${wire.object} `), wire.value]],
    page.hasRegisters && ['Registers (hex)', 'registers', ({ registers }) =>
      registers && [registers.values || '–', h('span.muted', null, ` ${registers.place}`)]],
  ];
  const attributesOf = row => ({
    'data-key': `${row.type} ${row.index}`,
    'data-point': `${row.type} ${row.index}`,
    class: row.isForced ? 'is-forced' : row.isOnline ? null : 'is-offline',
  });
  show($('point-list'),
    page.rows.length === 0 ? empty(`None of the ${counted(page.total, 'point')} matches.`)
      : h('div.card', null, table('points', 'Points', columns.filter(Boolean), page.rows, attributesOf)),
    pager(page.offset, page.pageLength, page.matching, 'point'));
}

function go(to) {
  offset = Number(to);
  refresh();
}

onFilter($('point-filter'), () => go(0));
onClick($('point-list'), 'offset', to => {
  go(to);
  scrollTo(0, 0);
});
onClick($('point-list'), 'point', key => open(...key.split(' ')));
