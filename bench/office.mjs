// `createApp` beside Fastify, on a list in a layout and on the whole cycle of a form.
import assert from 'node:assert/strict';
import { FIELDS } from './servers/orders.mjs';
import { createTempDirectory } from './support/folder.mjs';
import { computeMedians, ratio, report, whole } from './support/measure.mjs';
import {
  formatCookieTable,
  load,
  openSessions,
  startRedis,
  startServer,
  stopServers,
  writeScriptFile,
} from './support/servers.mjs';

const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 7);
const FASTIFY = 'Fastify + @fastify/session + Eta';
/** The visitor changes one field, and sends the rest as they were drawn. */
const TYPED = `${FIELDS.slice(1)
  .map((name) => `order.${name}=the+${name}`)
  .join('&')}&save=&order.${FIELDS[0]}=`;

const LIST = {
  script: (cookies) => `local requests, turn = {}, 0
    function init()
      for index, cookie in ipairs(${formatCookieTable(cookies)}) do requests[index] = wrk.format("GET", "/customers", { Cookie = cookie }) end
    end
    function request()
      turn = turn % #requests + 1
      return requests[turn]
    end`,
  sample: async (url, cookie) => (await fetch(`${url}customers`, { headers: { cookie } })).text(),
};

/** wrk does not say which request an answer is for, so each visitor edits the order that has their number. */
const FORM = {
  script: (cookies) => `local cookies, waiting, turn = ${formatCookieTable(cookies)}, {}, 0
    function request()
      if #waiting > 0 then return table.remove(waiting, 1) end
      turn = turn % #cookies + 1
      return wrk.format("GET", "/orders/" .. turn, { Cookie = cookies[turn] })
    end
    function response(status, headers, body)
      if status == 303 then
        local to = headers["Location"] or headers["location"]
        table.insert(waiting, wrk.format("GET", to, { Cookie = cookies[tonumber(to:match("%d+"))] }))
      elseif not body:find("<p>Saved.", 1, true) then
        local id = body:match("%d+", body:find('action="', 1, true))
        local name, value = body:match('name="(.-)" value="(.-)"', body:find('type="hidden"', 1, true))
        local headers = { Cookie = cookies[tonumber(id)], ["Content-Type"] = "application/x-www-form-urlencoded" }
        table.insert(waiting, wrk.format("POST", "/orders/" .. id, headers, "${TYPED}" .. math.random(1e9) .. "&" .. name .. "=" .. value))
      end
    end`,
  async sample(url, cookie) {
    const hidden = /(?:<div>)?<input type="hidden" name="(\w+)" value="([^"]*)" \/>(?:<\/div>\n)?/;
    const [, name, value] = hidden.exec(await (await fetch(`${url}orders/0`, { headers: { cookie } })).text());
    const body = new URLSearchParams(`${TYPED}new&${name}=${value}`);
    const page = await (await fetch(`${url}orders/0`, { method: 'POST', body, headers: { cookie } })).text();
    assert.match(page, /<p>Saved\..*value="new"/);
    return page.replace(hidden, '').replace(/<script [^>]*data-albatross[^>]*><\/script>/, '');
  },
};

/** Returns the server's requests a second, and its CPU time for each in microseconds. */
async function measureServer({ url, script, ask }) {
  const before = await ask();
  const { rate, requests } = await load(url, script, 1);
  return { rate, cpu: ((await ask()) - before) / requests };
}

/** `servers` maps a name to a file in servers/ and its environment. */
async function compare(title, work, servers) {
  const contenders = [];
  for (const [name, [file, env]] of Object.entries(servers)) {
    const { url, ask } = await startServer(file, env);
    const cookies = await openSessions(url);
    contenders.push({
      name,
      url,
      ask,
      script: writeScriptFile(work.script(cookies)),
      page: await work.sample(url, cookies[0]),
    });
  }
  for (const { page } of contenders) assert.equal(page, contenders[0].page);
  for (const { url, script } of contenders) await load(url, script, 3);
  const rounds = Array.from({ length: ROUNDS }, () => ({ rates: {}, cpus: {} }));
  for (const { rates, cpus } of rounds) {
    for (const contender of contenders) {
      ({ rate: rates[contender.name], cpu: cpus[contender.name] } = await measureServer(contender));
    }
  }
  const [rates, cpus] = ['rates', 'cpus'].map((key) => computeMedians(rounds.map((round) => round[key])));
  const rows = Object.keys(servers).map((name) => [
    name,
    whole(rates[name]),
    ratio(rates[name] / rates[FASTIFY]),
    whole(cpus[name]),
  ]);
  report(title, ['Server', 'Requests a second', 'x Fastify', 'CPU µs a request'], rows);
  stopServers();
}

export async function run() {
  const createServers = (env) => ({ createApp: ['office', env], [FASTIFY]: ['fastify-office', env] });
  const withFiles = () => ({
    'createApp, sessions in files': ['office', { SESSION_DIR: createTempDirectory({}) }],
    ...createServers(),
  });
  await compare('A list in a layout, sessions in memory', LIST, withFiles());
  await compare('GET, POST and GET of a 20-field form, sessions in memory', FORM, withFiles());
  await compare('The same form, sessions in Redis', FORM, createServers({ REDIS_PORT: await startRedis() }));
}
