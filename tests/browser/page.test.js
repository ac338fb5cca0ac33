// Drives the commissioning page in Chromium, against the built tool.

import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { after, before, describe, test } from 'node:test';
import { launchBrowser, MARKUP, missing, PASSWORD, Site } from './site.js';

// Spent only by a test that fails.
const PATIENCE = 90000;
const VIEWS = ['Overview', 'Points', 'Traffic', 'Events'];

if (missing && process.env.CI) throw new Error(missing);

const skip = missing;
const complaints = [];
let browser;

before(async () => { browser = missing ? null : await launchBrowser(); });
after(() => browser?.close());

async function visit(site) {
  const page = await browser.newPage();
  page.setDefaultTimeout(PATIENCE);
  page.on('pageerror', error => complaints.push(error.message));
  page.on('console', message => /Content Security Policy|Trusted/.test(message.text()) && complaints.push(message.text()));
  page.on('request', request => request.url().replace('blob:', '').startsWith(site.url) || complaints.push(`asked for ${request.url()}`));
  await page.goto(site.url);
  await page.getByLabel('Password or token').fill(PASSWORD);
  await page.keyboard.press('Enter');
  await page.getByRole('navigation').waitFor();
  return page;
}

async function go(page, view) {
  await page.getByRole('navigation').getByRole('link', { name: view }).click();
  await page.locator(`section#${view.toLowerCase()}`).waitFor();
}

const sees = (within, text) => within.getByText(text).filter({ visible: true }).first().waitFor();

const rowOf = (page, name) => page.getByRole('row').filter({ hasText: name }).first();

async function download(page, button) {
  const [file] = await Promise.all([page.waitForEvent('download'), page.getByRole('button', { name: button }).click()]);
  return readFileSync(await file.path());
}

async function assertAccessible(page, what) {
  if (!await page.evaluate(() => 'axe' in window)) {
    await page.evaluate(readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8'));
  }
  for (const [colorScheme, width] of [['light', 1280], ['dark', 360]]) {
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize({ width, height: 800 });
    const { violations } = await page.evaluate(() => axe.run({ preload: false }));
    const found = violations.map(({ id, nodes }) => `${id}: ${nodes[0].html} ${nodes[0].failureSummary}`);
    assert.deepEqual(found, [], `${what}, ${colorScheme}`);
    assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth), `${what} scrolls sideways at ${width} px`);
  }
  await page.setViewportSize({ width: 1280, height: 800 });
}

describe('a healthy gateway', () => {
  const site = missing ? null : new Site();
  let page;
  let master;

  before(async () => {
    if (missing) return;
    await site.start();
    page = await visit(site);
    await site.run('operate', '--tcp', site.address, '--index', '0', '--code', 'latch-on').done;
    master = site.run('poll', site.address, '--watch', '--confirm');
  });
  after(() => site?.stop());

  test('says that it works', { skip }, async () => {
    await page.getByRole('heading', { name: 'Working' }).waitFor();
    await sees(page, 'Answering');
  });

  test('shows live values beside their registers', { skip }, async () => {
    await go(page, 'Points');
    await sees(rowOf(page, 'Bus voltage'), '230.5 V');
    await sees(rowOf(page, 'Bus voltage'), '0901');
    site.registers[2] = 2412;
    await sees(rowOf(page, 'Bus voltage'), '241.2 V');
    await sees(rowOf(page, 'Bus voltage'), 'g30v5 241.2');
  });

  test('searches and filters the points', { skip }, async () => {
    await page.getByLabel('Search points').fill('oil');
    await rowOf(page, 'Bus voltage').waitFor({ state: 'detached' });
    await rowOf(page, 'Oil temperature').waitFor();
    await page.getByLabel('Type', { exact: true }).selectOption('Counters');
    await sees(page, 'None of the 7 points matches.');
    await page.getByLabel('Type', { exact: true }).selectOption('All types');
    await page.getByLabel('Search points').clear();
  });

  test('opens a trend from the keyboard, and gives the focus back', { skip }, async () => {
    await page.getByRole('button', { name: 'Feeder current' }).press('Enter');
    await page.getByRole('img', { name: /^Trend since .*: from 1\d\d.* to 1\d\d.* A$/ }).waitFor();
    await page.waitForFunction(() => new Set(document.querySelector('.chart .line').getAttribute('d').match(/ [\d.]+/g)).size > 3);
    await page.keyboard.press('Escape');
    await page.waitForFunction(() => document.activeElement.textContent === 'Feeder current');
  });

  test('shows a name with markup as text', { skip }, async () => {
    await page.getByRole('button', { name: MARKUP }).click();
    await page.getByRole('heading', { name: MARKUP }).waitFor();
    await page.keyboard.press('Escape');
    site.registers[1] = 1;
    await go(page, 'Events');
    await sees(page, MARKUP);
    assert.equal(await page.locator('main img, main b, dialog img').count(), 0);
    assert.equal(await page.evaluate(() => window.hacked), undefined);
  });

  test('lists a control with its sender and its result', { skip }, async () => {
    assert.match(await rowOf(page, 'Latch on').innerText(), /Cooling fan.*Operate.*Master 1.*127\.0\.0\.1:\d+.*Success/s);
  });

  test('forces an input, which the master gets flagged, and which ends by itself', { skip }, async () => {
    await go(page, 'Points');
    await page.getByRole('button', { name: 'Oil temperature' }).click();
    await page.getByLabel('Value (°C)').fill('99.5');
    await page.locator('#force [name=seconds]').selectOption('10 seconds');
    await page.getByRole('button', { name: 'Force', exact: true }).click();
    await sees(page, 'Oil temperature is forced to 99.5 °C');
    await master.says(/99\.5.*forced/i);
    await site.gateway.says(/"Oil temperature" is forced to 99\.5 for 10 s by the page at 127\.0\.0\.1/);
    await page.keyboard.press('Escape');
    await page.locator('.banner.forced').waitFor({ state: 'detached' });
    await sees(rowOf(page, 'Oil temperature'), '61.2 °C');
  });

  test('offers no force of a counter or an output', { skip }, async () => {
    for (const name of ['Energy delivered', 'Cooling fan']) {
      await page.getByRole('button', { name }).click();
      await sees(page, 'Only binary, double-bit and analog inputs can be forced.');
      assert.deepEqual(await page.getByRole('dialog').getByRole('button').allInnerTexts(), ['Close']);
      await page.keyboard.press('Escape');
    }
  });

  test('downloads the point map', { skip }, async () => {
    assert.match(String(await download(page, 'Point map')), /^analog input,0,Bus voltage,V,1,0,g30v5,2,1\r$/m);
    assert.match(String(await download(page, 'Device Profile')), /<DNP3DeviceProfileDocument/);
  });

  test('shows, filters, pauses and downloads the traffic', { skip }, async () => {
    await go(page, 'Traffic');
    await sees(page, 'Read holding registers 0 to 6');
    await page.getByLabel('Filter traffic').fill('latchon');
    await page.getByRole('button', { name: /Received.*Select: g12v1/ }).click();
    await sees(page, /^05 64 /);
    await sees(page, 'LatchOn count 1');
    await page.getByLabel('Filter traffic').clear();
    const newest = await page.locator('.message').first().innerText();
    await sees(page, /Paused, with \d\d+ newer/);
    assert.equal(await page.locator('.message').first().innerText(), newest);
    assert.equal((await download(page, 'Wireshark')).readUInt32LE(0), 0xA1B2C3D4);
  });

  test('passes the accessibility check in every view', { skip }, async () => {
    for (const view of VIEWS) {
      await go(page, view);
      await assertAccessible(page, view);
    }
    await go(page, 'Points');
    await page.getByRole('button', { name: 'Feeder current' }).click();
    await page.getByRole('dialog').waitFor();
    await assertAccessible(page, 'a point');
    await page.keyboard.press('Escape');
  });

  test('says when the gateway hangs, recovers, and says when it is gone', { skip }, async () => {
    await go(page, 'Overview');
    site.gateway.kill('SIGSTOP');
    await sees(page, 'Connection lost.');
    site.gateway.kill('SIGCONT');
    await page.locator('.live.on').waitFor();
    site.gateway.kill('SIGTERM');
    await sees(page, 'The gateway does not answer.');
    await page.getByRole('heading', { name: 'Unknown' }).waitFor();
    assert.match(await page.title(), /^Not live/);
    await assertAccessible(page, 'a lost connection');
  });
});

test('a faulty gateway shows each fault with its cause', { skip }, async t => {
  const site = new Site();
  t.after(() => site.stop());
  const page = await visit(await site.start({ isFaulty: true }));
  site.run('poll', site.address, '--address', '11');
  const problems = page.getByRole('list', { name: 'Problems' });
  await sees(problems, 'Master 1 is sending to outstation 11, which is not here');
  await sees(problems, /Modbus unit 7 on .* has never answered/);
  await sees(problems, 'No source for 1 point');
  await sees(problems, /event buffer of master 1 (is about to overflow|has overflowed)/);
  await assertAccessible(page, 'faults');
  await page.getByRole('button', { name: 'Sign out' }).click();
  await page.getByLabel('Password or token').fill('not the password');
  await page.keyboard.press('Enter');
  await sees(page, 'That is not the password.');
  await assertAccessible(page, 'signing in');
});

test('authentication is shown, and so is that a force of an input with no class makes no event', { skip }, async t => {
  const site = new Site();
  t.after(() => site.stop());
  const page = await visit(await site.serve({
    points: site.write('quiet.csv', 'type,index,name,class\nanalog,0,Quiet,0\nanalog,1,Loud,2\n'),
    master: { authentication: { users: [{ updateKeyFile: site.write('user.key', '0123456789abcdef'.repeat(2)) }] } },
  }));
  await sees(page, 'No session keys yet');
  await go(page, 'Points');
  for (const [name, isWarned] of [['Quiet', true], ['Loud', false]]) {
    await page.getByRole('button', { name }).click();
    await page.getByRole('heading', { name }).waitFor();
    assert.equal(await page.getByText('This input has no event class').isVisible(), isWarned);
    await page.keyboard.press('Escape');
  }
});

test('10,000 points and 1,000 outstations are shown a page at a time', { skip }, async t => {
  const site = new Site();
  t.after(() => site.stop());
  const rows = Array.from({ length: 10000 }, (_, n) => `analog,${n},Sensor ${n}\n`).join('');
  const outstations = [{ points: site.write('many.csv', `type,index,name\n${rows}`), address: 1000 }, { count: 999 }];
  const page = await visit(await site.serve({ outstations }));
  await sees(page, '1 to 10 of 1,000 outstations');
  await go(page, 'Points');
  await page.getByRole('button', { name: 'Next' }).click();
  await sees(page, '101 to 200 of 10,000 points');
  await page.getByLabel('Search points').fill('9876');
  await rowOf(page, 'Sensor 9876').waitFor();
  await page.getByLabel('Search points').clear();
  await page.locator('#outstation').selectOption({ index: 999 });
  await rowOf(page, 'voltage.l1').waitFor();
});

test('the demo links to a page that is signed in and has a master', { skip }, async t => {
  const site = new Site();
  t.after(() => site.stop());
  const [link] = await site.run('demo', '--web').says(/http:\S+(?=\n)/);
  const page = await browser.newPage();
  page.setDefaultTimeout(PATIENCE);
  await page.goto(link);
  await page.getByRole('heading', { name: 'Working' }).waitFor();
  assert.ok(!page.url().includes('password'));
});

test('no page had an error, broke its policy or asked another host', { skip }, () => assert.deepEqual(complaints, []));
