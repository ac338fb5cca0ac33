// What the browser tests look at: the built tool, a Modbus meter, and the tool's own master, all on loopback.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const PASSWORD = 'correct hörse battery';
export const MARKUP = '<img src=x onerror="window.hacked=1"><b>Door</b>';

const built = configuration =>
  fileURLToPath(new URL(`../../src/Dnp3Outstation.Tool/bin/${configuration}/net10.0/dnp3-outstation`, import.meta.url));
const tool = process.env.DNP3_TOOL ?? [built('Debug'), built('Release')].find(existsSync);
const chromium = process.env.CHROMIUM ?? process.env.PATH.split(delimiter).map(folder => join(folder, 'chromium')).find(existsSync);
const playwright = await import('playwright-core').catch(() => null);

/** What is missing for the tests to run, or false. */
export const missing = !tool ? 'the tool is not built; run dotnet build'
  : !chromium ? 'chromium is not on the PATH; install it, or set CHROMIUM'
  : !playwright && 'playwright-core is not installed; run npm ci';

export const launchBrowser = () => playwright.chromium.launch({
  executablePath: chromium,
  args: [
    '--disable-gpu', '--disable-quic', '--no-first-run', '--disable-background-networking', '--disable-component-update', '--disable-sync',
  ],
});

/** Unit 1 of a Modbus TCP meter, with holding registers only. Other units stay silent. */
async function startMeter(read) {
  const server = createServer(socket => socket.on('error', () => {}).on('data', request => {
    if (request[6] !== 1) return;
    const [address, count] = [request.readUInt16BE(8), request.readUInt16BE(10)];
    const pdu = request[7] === 3 ? Buffer.alloc(2 + 2 * count, Buffer.from([3, 2 * count])) : request.subarray(7);
    for (let n = 0; request[7] === 3 && n < count; n++) pdu.writeUInt16BE(read(address + n), 2 + 2 * n);
    socket.write(Buffer.concat([request.subarray(0, 4), Buffer.from([0, pdu.length + 1, 1]), pdu]));
  }));
  await once(server.listen(0, '127.0.0.1').unref(), 'listening');
  return server;
}

const POINTS = `type,index,name,unit,class,deadband
binary,0,Breaker closed,,1,
binary,1,"${MARKUP.replaceAll('"', '""')}",,1,
analog,0,Bus voltage,V,2,1
analog,1,Feeder current,A,2,1
analog,2,Oil temperature,°C,2,1
counter,0,Energy delivered,kWh,3,1
binary output,0,Cooling fan,,1,
`;

const REGISTERS = `type,name,modbus unit,table,register,data type,scale,access
binary,Breaker closed,1,holding,0,uint16,,r
binary,"${MARKUP.replaceAll('"', '""')}",1,holding,1,uint16,,r
analog,Bus voltage,1,holding,2,uint16,0.1,r
analog,Feeder current,1,holding,3,uint16,0.1,r
analog,Oil temperature,OIL_UNIT,holding,4,uint16,0.1,r
counter,Energy delivered,1,holding,5,uint16,,r
binary output,Cooling fan,1,holding,6,uint16,,rw
`;

export class Site {
  #folder = mkdtempSync(join(tmpdir(), 'dnp3-browser-'));
  #children = [];

  /** The meter's holding registers. Number 3, the current, moves by itself. */
  registers = [1, 0, 2305, 0, 612, 48211, 0];

  /** A faulty site has a silent unit, a point that nothing feeds, and room for only 5 events of each type. */
  async start({ isFaulty = false } = {}) {
    this.meter = await startMeter(address =>
      address === 3 ? Math.round(1200 + 150 * Math.sin(Date.now() / 3000) + 20 * Math.sin(Date.now() / 700)) : this.registers[address]);
    return this.serve({
      points: this.write('feeder.csv', POINTS + (isFaulty ? 'analog,3,Ambient temperature,°C,2,1\n' : '')),
      modbus: {
        line: `tcp:127.0.0.1:${this.meter.address().port}`,
        registers: this.write('meter.csv', REGISTERS.replace('OIL_UNIT', isFaulty ? 7 : 1)),
        timeout: isFaulty ? '1s' : '20s',
      },
      ...isFaulty && { master: { events: { capacity: 5 } } },
    });
  }

  async serve(settings) {
    const web = { address: '127.0.0.1:0', password: PASSWORD, forcing: true };
    this.gateway = this.run('serve', '--config', this.write('site.json', JSON.stringify({ tcp: '127.0.0.1:0', web, ...settings })));
    const output = await this.gateway.says(/The page is at (\S+)\n/);
    this.url = output[1];
    this.address = /Listening on tcp (\S+)/.exec(output.input)[1];
    return this;
  }

  write(name, text) {
    writeFileSync(join(this.#folder, name), text);
    return name;
  }

  /** Starts the tool. says(pattern) waits until it has written that, and done gives its standard output once it has ended. */
  run(...args) {
    const child = spawn(tool, args, { cwd: this.#folder, stdio: ['ignore', 'pipe', 'pipe'] });
    this.#children.push(child);
    let [output, all] = ['', ''];
    child.stdout.on('data', text => { output += text; });
    [child.stdout, child.stderr].forEach(stream => stream.on('data', text => { all += text; child.emit('said'); }));
    child.done = once(child, 'close').then(() => output);
    child.says = async pattern => {
      while (!pattern.test(all)) {
        await Promise.race([once(child, 'said'), child.done.then(() => pattern.test(all) || Promise.reject(new Error(all)))]);
      }
      return pattern.exec(all);
    };
    return child;
  }

  async stop() {
    this.#children.forEach(child => child.kill('SIGKILL'));
    await Promise.all(this.#children.map(child => child.done));
    this.meter?.close();
    rmSync(this.#folder, { recursive: true });
  }
}
