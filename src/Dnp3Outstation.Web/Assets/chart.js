// Trends as SVG. A sample is a second, the newest is last, and null is a second with no good value.

import { svg } from './dom.js';

const isValue = sample => sample !== null;

function rangeOf(samples) {
  const values = samples.filter(isValue);
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const margin = low === high ? Math.abs(low) / 100 || 1 : 0;
  return [low - margin, high + margin];
}

// A gap lifts the pen. Each run starts with a step of no length, so that a lone sample shows as a dot.
const pathOf = (samples, x, y) => samples.map((sample, n) => {
  const at = `${x(n).toFixed(1)} ${y(sample).toFixed(1)}`;
  return sample === null ? '' : n > 0 && isValue(samples[n - 1]) ? `L${at}` : `M${at}h0`;
}).join('');

export function sparkline(samples) {
  if (!samples?.some(isValue)) return null;
  const [width, height] = [96, 20];
  const [low, high] = rangeOf(samples);
  const x = n => 2 + n * (width - 4) / (samples.length - 1);
  const y = value => height - 2 - (value - low) / (high - low) * (height - 4);
  return svg('svg', { class: 'sparkline', viewBox: `0 0 ${width} ${height}`, role: 'img', 'aria-label': 'The last minute' },
    svg('path', { class: 'line', d: pathOf(samples, x, y) }));
}

/** Round values that enclose a range, about four steps apart. */
function ticksOf([low, high]) {
  const power = 10 ** Math.floor(Math.log10((high - low) / 4));
  const step = power * ([1, 2, 5].find(each => each * power >= (high - low) / 4) ?? 10);
  const first = Math.floor(low / step);
  return Array.from({ length: Math.ceil(high / step) - first + 1 }, (_, n) => Number(((first + n) * step).toPrecision(12)));
}

export function chart(all, unit, width) {
  if (!all.some(isValue)) return null;
  const seconds = [60, 120, 300].find(each => each >= all.length - all.findIndex(isValue)) ?? all.length;
  const samples = all.slice(-seconds);
  const ticks = ticksOf(rangeOf(samples));
  const [low, high] = [ticks[0], ticks.at(-1)];
  const [left, right, top, bottom] = [12 + 7 * Math.max(...ticks.map(tick => String(tick).length)), width - 6, 10, 176];
  const x = n => left + n * (right - left) / (seconds - 1);
  const y = value => bottom - (value - low) / (high - low) * (bottom - top);
  const ago = time => time < 60 || time % 60 !== 0 ? `${time} s ago` : `${time / 60} min ago`;
  const values = samples.filter(isValue);
  const label = `Trend since ${ago(seconds)}: from ${Math.min(...values)} to ${Math.max(...values)} ${unit}`;
  const last = samples.findLastIndex(isValue);
  return svg('svg', { class: 'chart', viewBox: `0 0 ${width} 200`, role: 'img', 'aria-label': label },
    ticks.map(tick => [
      svg('path', { class: 'grid', d: `M${left} ${y(tick)}H${right}` }),
      svg('text', { x: left - 8, y: y(tick) + 4, 'text-anchor': 'end' }, tick),
    ]),
    svg('text', { x: left, y: 196 }, ago(seconds)),
    svg('text', { x: (left + right) / 2, y: 196, 'text-anchor': 'middle' }, ago(seconds / 2)),
    svg('text', { x: right, y: 196, 'text-anchor': 'end' }, 'latest'),
    svg('path', { class: 'line', d: pathOf(samples, x, y) }),
    svg('circle', { cx: x(last), cy: y(samples[last]), r: 3.5 }));
}
