// Asks the gateway once a second, and says plainly when what is shown is no longer live.
//
//   Connecting, Not live   a round is answered                        Live
//   Connecting, Live       a round fails                              Not live: the last values stay
//   Live                   no round has been answered for 5 s         Not live
//   any                    the gateway asks for a password            Signed out: no more rounds until the visitor signs in

import * as api from './api.js';
import { $, h, onClick, show } from './dom.js';
import * as events from './events.js';
import * as overview from './overview.js';
import { clock, counted, icon, stationName, withUnit } from './parts.js';
import * as point from './point.js';
import * as points from './points.js';
import * as traffic from './traffic.js';

const INTERVAL = 1000;
const STALE_AFTER = 5000;
const MOST_FORCES_LISTED = 3;
const views = { overview, points, traffic, events };

const paintedAt = {};
let listVersion = '';
let answeredAt = null;
let failure = null;
let isSignedOut = false;
let round = 0;
let timer;

const viewName = () => Object.hasOwn(views, location.hash.slice(1)) ? location.hash.slice(1) : 'overview';

// A newer round replaces one that is still waiting, so that a late answer never overwrites a later one.
async function read() {
  clearTimeout(timer);
  round++;
  const mine = round;
  try {
    const status = await api.get('overview', { ...overview.query(), list: listVersion });
    if (mine !== round) return;
    isSignedOut = false;
    showSite(status);
    const paints = status.chosen ? await Promise.all([views[viewName()].load?.(), point.load(status)]) : [];
    if (mine !== round) return;
    paints.forEach(paint => paint?.());
    answeredAt = Date.now();
    paintedAt.overview = answeredAt;
    paintedAt[viewName()] = answeredAt;
    failure = status.chosen || viewName() === 'overview' ? null : 'No outstation is running.';
  } catch (error) {
    if (mine !== round) return;
    isSignedOut = error.status === 401;
    failure = error instanceof api.Refusal ? error.message : 'The gateway does not answer.';
    if (isSignedOut) $('point').close();
  }
  showView();
  showLiveness();
  if (!isSignedOut) timer = setTimeout(read, INTERVAL);
}

function showView() {
  const name = isSignedOut || answeredAt === null ? null : viewName();
  Object.keys(views).forEach(each => { $(each).hidden = each !== name; });
  for (const tab of $('tabs').children) tab.ariaCurrent = tab.hash === `#${name}` ? 'page' : null;
  $('tabs').hidden = name === null;
  $('outstation-label').hidden = $('outstation').length < 2;
  $('master-label').hidden = $('master').length < 2 || name !== 'points';
  $('scope').hidden = name === null || name === 'overview' || ($('outstation-label').hidden && $('master-label').hidden);
  if (isSignedOut && $('sign-in').hidden) {
    [$('forced'), $('footer')].forEach(part => show(part));
    $('sign-out').hidden = true;
    $('sign-in').hidden = false;
    $('sign-in').elements.secret.focus();
  }
  $('sign-in').hidden = !isSignedOut;
}

function showLiveness() {
  const isStale = !isSignedOut && (failure !== null || (answeredAt !== null && Date.now() - answeredAt > STALE_AFTER));
  document.body.classList.toggle('stale', isStale);
  $('live').hidden = isSignedOut;
  $('live').classList.toggle('on', !isStale && answeredAt !== null);
  show($('live'), isStale ? 'Not live' : answeredAt === null ? 'Connecting' : 'Live');
  const since = viewName() in paintedAt ? ` What you see is from ${clock(paintedAt[viewName()])}.` : '';
  show($('lost'), isStale && h('p.banner.fault', null, icon('fault'),
    h('span', null, h('strong', null, 'Connection lost. '), `${failure ?? 'The gateway is slow to answer.'}${since} Trying again.`)));
  if (isStale) document.title = 'Not live · DNP3 outstation';
}

function showSite(status) {
  if (status.list) {
    listVersion = status.listVersion;
    show($('outstation'), status.list.map(({ id, title }) =>
      h('option', { value: id }, `${id.replace('@', ' on ')}${title && ` · ${title}`}`)));
  }
  const masters = status.chosen?.masters ?? [];
  api.scope.outstation = status.chosen?.id ?? api.scope.outstation;
  api.scope.master = api.scope.master < masters.length ? api.scope.master : 0;
  show($('master'), masters.map((master, place) => h('option', { value: place }, master.name)));
  if ($('outstation').value !== api.scope.outstation) $('outstation').value = api.scope.outstation;
  if ($('master').selectedIndex !== api.scope.master) $('master').selectedIndex = api.scope.master;

  const serious = status.problems.filter(({ first }) => first.severity !== 'note');
  $('problem-count').hidden = serious.length === 0;
  $('problem-count').className = `count ${serious[0]?.first.severity ?? ''}`;
  show($('problem-count'), serious.length, h('span.unseen', null, ' needing attention'));
  document.title = `${serious.length > 0 ? `(${serious.length}) ` : ''}DNP3 outstation`;
  $('sign-out').hidden = !status.visitor.isSignedIn;
  show($('footer'), `Dnp3Outstation ${status.version}`,
    status.pageCertificateNotAfter && ` · This page's certificate expires on ${status.pageCertificateNotAfter.slice(0, 10)}`);
  showForced(status);
  overview.paint(status);
}

function showForced({ forced, totals, visitor }) {
  const rest = forced.length - MOST_FORCES_LISTED;
  show($('forced'), forced.slice(0, MOST_FORCES_LISTED).map(force => {
    const key = JSON.stringify({ outstation: force.outstation, type: force.type, index: force.index });
    const left = Math.ceil(force.remainingSeconds);
    return h('p.banner.forced', { 'data-key': key }, icon('forced'),
      h('span', null,
        h('strong', null, force.name, ' is forced to ', withUnit(force.value, force.unit), '. '),
        totals.outstations > 1 && `${stationName(force.outstation)}. `,
        force.trueValue === '' ? 'It has no true value' : ['Its true value is ', withUnit(force.trueValue, force.unit)],
        `. Ends in ${Math.floor(left / 60)}:${String(left % 60).padStart(2, '0')}.`),
      visitor.forceRefusal === null && h('button', { 'data-end-force': key }, 'End now'));
  }), rest > 0 && h('p.banner.forced', null, icon('forced'), h('strong', null, `And ${counted(rest, 'more forced input')}.`)));
}

async function attempt(action, place = $('message')) {
  try {
    show(place);
    await action();
  } catch (error) {
    show(place, api.explain(error));
  }
  read();
}

function choose(outstation) {
  api.scope.outstation = outstation;
  read();
}

addEventListener('refresh', read);
addEventListener('hashchange', read);
document.addEventListener('visibilitychange', showLiveness);
setInterval(showLiveness, INTERVAL);
$('outstation').addEventListener('change', () => choose($('outstation').value));
$('master').addEventListener('change', () => {
  api.scope.master = $('master').selectedIndex;
  read();
});
onClick(document.body, 'outstation', choose);
onClick(document.body, 'download', path => attempt(() => api.download(path)));
onClick(document.body, 'end-force', key => attempt(() => api.post('end-force', JSON.parse(key))));
$('sign-out').addEventListener('click', () => api.signOut().catch(() => {}).then(() => location.reload()));
$('sign-in').addEventListener('submit', event => {
  event.preventDefault();
  const secret = event.target.elements.secret.value;
  event.target.reset();
  attempt(() => api.signIn(secret), $('sign-in-error'));
});

// The demo's link carries its password after the #, which a browser does not send.
const password = new URLSearchParams(location.hash.slice(1)).get('password');
if (password) history.replaceState(null, '', location.pathname);
attempt(() => password && api.signIn(password), $('sign-in-error'));
