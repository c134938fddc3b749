import assert from 'node:assert/strict';
import { execFile, fork, spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { createTempDirectory } from './folder.mjs';

export const SESSION_COUNT = 1000;
const children = [];

export function stopServers() {
  for (const child of children.splice(0)) child.kill();
}
process.on('exit', stopServers);

/** Starts one of bench/servers on loopback. `ask` gets its answer to a message. */
export async function startServer(name, env = {}) {
  const options = {
    env: { ...process.env, NODE_ENV: 'production', ...env },
    execArgv: ['--expose-gc'],
    stdio: ['ignore', 'inherit', 'ignore', 'ipc'],
  };
  const child = fork(new URL(`../servers/${name}.mjs`, import.meta.url), options);
  children.push(child);
  const ended = once(child, 'exit').then(() => []);
  const answer = async () => (await Promise.race([once(child, 'message'), ended]))[0] ?? assert.fail(`${name} ended`);
  return { url: `http://127.0.0.1:${await answer()}/`, ask: () => child.send('?') && answer() };
}

export async function startRedis() {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address();
  await once(probe.close(), 'close');
  const child = spawn('redis-server', ['--port', port, '--bind', '127.0.0.1', '--save', '']);
  children.push(child);
  for await (const text of child.stdout.iterator({ destroyOnReturn: false })) if (/Ready to accept/i.test(text)) break;
  child.stdout.resume();
  return port;
}

export const writeScriptFile = (text) => join(createTempDirectory({ 'load.lua': text }), 'load.lua');

/** As a Lua table. */
export const formatCookieTable = (cookies) => `{${cookies.map((cookie) => JSON.stringify(cookie))}}`;

/** Gives the cookies of many sessions. */
export async function openSessions(url) {
  const cookies = [];
  while (cookies.length < SESSION_COUNT) {
    const response = await fetch(url, { redirect: 'manual' });
    await response.arrayBuffer();
    cookies.push(response.headers.getSetCookie()[0].split(';')[0]);
  }
  return cookies;
}

/** The script sends the cookies of many sessions in turn. */
export async function sessionLoad(url) {
  const cookies = await openSessions(url);
  const script = writeScriptFile(`local requests, turn = {}, 0
    function init()
      for index, cookie in ipairs(${formatCookieTable(cookies)}) do
        requests[index] = wrk.format("GET", "/", { Cookie = cookie })
      end
    end
    function request()
      turn = turn % #requests + 1
      return requests[turn]
    end`);
  return { script, visit: async () => (await fetch(url, { headers: { cookie: cookies[0] } })).text() };
}

/** The script posts the page's form back, each time with another `sequence`, since a repeat would only be replayed. */
export async function formLoad(url) {
  const fields = (await (await fetch(url)).text()).matchAll(/<input[^>]* name="([^"]*)" value="([^"]*)"/g);
  const body = new URLSearchParams(Array.from(fields, ([, name, value]) => [name, value]));
  assert.match(await (await fetch(url, { method: 'POST', body })).text(), /Visit 2/);
  const script = writeScriptFile(`wrk.method = "POST"
    wrk.headers["Content-Type"] = "application/x-www-form-urlencoded"
    local prefix = "${body}&sequence=" .. os.time() .. "-"
    local count = 0
    request = function()
      count = count + 1
      return wrk.format(nil, nil, nil, prefix .. count)
    end`);
  return { script };
}

/** Runs wrk on 32 connections. Any failed request fails the benchmark. */
export async function load(url, script, seconds) {
  const { stdout } = await promisify(execFile)('wrk', [
    '-t1',
    '-c32',
    `-d${seconds}s`,
    '--timeout',
    '10s',
    '-s',
    script,
    url,
  ]);
  assert.doesNotMatch(stdout, /Non-2xx|Socket errors/);
  return {
    rate: Number(/Requests\/sec:\s*(\S+)/.exec(stdout)[1]),
    requests: Number(/(\d+) requests in/.exec(stdout)[1]),
  };
}
