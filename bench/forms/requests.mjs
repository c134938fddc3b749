// Requests to an application in this process, and the parsing of its pages.
import assert from 'node:assert/strict';
import { parseFragment } from 'parse5';

const ORIGIN = 'http://localhost';
const CHANGED_NAME = 'form.inputs.lines_2_quantity';

const getAttributes = ({ attrs }) => Object.fromEntries(attrs.map(({ name, value }) => [name, value]));

/** Returns the elements and texts of `html`, without the tags of assets, comments, or white space between tags. */
export function parseMarkup(html) {
  const convertChildren = ({ childNodes }) =>
    childNodes.flatMap((node) => {
      if (node.nodeName === '#text') return node.value.trim() || [];
      if (['#comment', 'link', 'script'].includes(node.nodeName)) return [];
      return { tag: node.tagName, attributes: getAttributes(node), children: convertChildren(node) };
    });
  return convertChildren(parseFragment(html));
}

function collectFields(nodes, fields = new URLSearchParams()) {
  for (const { tag, attributes, children = [] } of nodes) {
    if (tag === 'input' && attributes.type !== 'submit') fields.append(attributes.name, attributes.value ?? '');
    if (tag === 'select')
      fields.append(attributes.name, children.find((option) => 'selected' in option.attributes).attributes.value);
    collectFields(children, fields);
  }
  return fields;
}

function getCpuMilliseconds() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

/** The CPU time excludes the client's work of creating the request and reading the response's bytes. */
async function send(app, path, init) {
  const request = new Request(ORIGIN + path, init);
  const start = getCpuMilliseconds();
  const response = await app.fetch(request);
  const cpuMilliseconds = getCpuMilliseconds() - start;
  const body = await response.arrayBuffer();
  assert.equal(response.status, 200, path);
  return { body, headers: response.headers, cpuMilliseconds };
}

const getCookie = (headers) =>
  headers
    .getSetCookie()
    .map((text) => text.split(';')[0])
    .join('; ');

/** Returns functions that GET `path`, and that POST a live change of one quantity in its form. */
export async function openPage(app, path) {
  const { body: page, headers } = await send(app, path);
  const cookie = getCookie(headers);
  // Many GETs in one session would evict the stored state of a large form.
  const readerCookie = getCookie((await send(app, path)).headers);
  const fields = collectFields(parseMarkup(Buffer.from(page).toString()));
  fields.set(CHANGED_NAME, '0');
  fields.set('__albchanged__', CHANGED_NAME);
  const post = {
    method: 'POST',
    headers: { cookie, origin: ORIGIN, 'albatross-live': '1', 'content-type': 'application/x-www-form-urlencoded' },
    body: Buffer.from(String(fields)),
  };
  return { get: () => send(app, path, { headers: { cookie: readerCookie } }), change: () => send(app, path, post) };
}
