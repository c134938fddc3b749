import * as fc from 'fast-check';
import { parse } from 'parse5';
import { describe, expect, test } from 'vitest';
import { AWKWARD, build, SYNTAXES } from './templates.js';

const fragments = [...AWKWARD, ...`< > / - -- ! " ' \` = & # ; : \\ $ { * script title textarea java`.split(' '), ' '];
const value = fc.array(fc.oneof(fc.constantFrom(...fragments), fc.string({ maxLength: 3 })), { maxLength: 3 });
const text = value.map((pieces) => pieces.join(''));
const data = fc.record({ a: text, b: text, yes: fc.boolean() });

const joined = (piece, maxLength) => fc.array(piece, { minLength: 1, maxLength }).map((pieces) => pieces.join(''));
const hole = fc.constantFrom('«a»', '«b»', '«a»«b»', '«if yes»«a»«else»k«endif»', '«for both»«item»«endfor»');
// A loop may write nothing, and straight after `=` that is refused: the next attribute would become the value.
const fill = (shape, each) => (shape.includes('=…') && each.startsWith('«for') ? `«a»${each}` : each);
const around = (...shapes) =>
  fc.tuple(fc.constantFrom(...shapes), hole).map(([shape, each]) => shape.replace('…', () => fill(shape, each)));

const attribute = around(
  ...[' title="…"', " lang='…'", ' id=…', ' dir=k…', ' slot=…k', ' href="…"', ' src=…', ' action="/…"', ' cite="?a&…"'],
  ...[' formaction="j…"', ` onclick="go('…')"`, ` onblur="go('&…')"`, ' onfocus="go(&quot;…&quot;)"'],
  ...[' style="color: …"', ' srcdoc="<p>…</p>"', '«if yes» class="…"«endif»'],
);
const statement = fc.oneof(
  fc.constantFrom('go(«a»);', 'go(1 <«a», 2-«b»);', 'go(/"/, «a» / 2);', 'go(`${«a»}`);'),
  around('go("…");', "go('<…');", 'go("</…>");', 'go(`$…`);', '/* *… */', '// …\n', 'go("<!-…");'),
  fc.constantFrom('go(/«a»/);', 'go(/[k«a»]/);'),
);
const part = fc.oneof(
  joined(attribute, 3).map((attributes) => `<div${attributes}>k</div>`),
  joined(statement, 3).map((code) => `<script>${code}</script>`),
  around('<p>k…</p>', '<title>k…</title>', '<textarea>k<…></textarea>', '<textarea>k</…></textarea>'),
  around('<!-- … -->', '<!-- …> -->', '<!-- -…-> k -->', '<script type="text/template"><b>…</b></script>'),
  around('<style>p { color: … }</style>', '<style>p { content: "…" }</style>', '<style>p { top: url(…) }</style>'),
);

function* nodesOf(node) {
  yield node;
  for (const child of node.childNodes ?? []) yield* nodesOf(child);
}

function shapeOf(node) {
  const attributes = node.attrs?.map(({ name, value }) => (name === 'srcdoc' ? shapeOf(parse(`k${value}`)) : name));
  return [node.nodeName, attributes, node.childNodes?.filter(({ nodeName }) => nodeName !== '#text').map(shapeOf)];
}

/** Runs the page's scripts and handlers, and gives the number of arguments in each call of `go`. */
function callsOf(document) {
  const calls = [];
  const run = (code) => new Function('go', code)((...values) => calls.push(values.length));
  for (const node of nodesOf(document)) {
    if (node.nodeName === 'script' && node.attrs.length === 0) run(node.childNodes[0].value);
    for (const { name, value } of node.attrs ?? []) if (name.startsWith('on')) run(value);
  }
  return calls;
}

const schemesOf = (document) =>
  [...nodesOf(document)]
    .flatMap((node) => node.attrs ?? [])
    .filter(({ name }) => /^(?:href|src|action|formaction|cite)$/.test(name))
    .map(({ value }) => URL.parse(value, 'https://example.org/')?.protocol);

const settings = { seed: Number(process.env.SEED ?? 6), numRuns: Number(process.env.RUNS ?? 300) };

describe.each(SYNTAXES)('%s', (syntax) => {
  test('data changes neither the structure of a page nor what its scripts do', async () => {
    const property = fc.property(
      joined(part, 4),
      fc.array(data, { minLength: 4, maxLength: 4 }),
      (template, samples) => {
        const page = build(`${template}<hr>`, syntax);
        for (const { a, b, yes } of samples) {
          const harmless = parse(page.render({ a: 'k', b: 'k', both: ['k', 'k'], yes }));
          const awkward = parse(page.render({ a, b, both: [a, b], yes }));
          expect(shapeOf(awkward)).toEqual(shapeOf(harmless));
          expect(callsOf(awkward)).toEqual(callsOf(harmless));
          expect(schemesOf(awkward)).not.toContain('javascript:');
        }
      },
    );
    await fc.assert(property, settings);
  });

  test('whatever the markup, a template is refused or its data adds nothing that runs', async () => {
    const soup = fc.constantFrom(
      ...`<a <p <b> > / = " ' < </ <!-- --> <! - href= title= onclick= on <script> </script> <title> </title>`.split(
        ' ',
      ),
      ...[' ', ' ', '«a»', '«b»', '«a»', '«if yes»"«endif»', '«if yes» «endif»', '«if yes»>«endif»', ':'],
    );
    const active = (html) =>
      [...nodesOf(parse(html))].flatMap((node) => [
        ...(/^(?:img|svg)$/.test(node.nodeName) ? [node.nodeName] : []),
        ...(node.attrs ?? [])
          .filter(
            ({ name, value }) =>
              /^on(?:error|load|focus)$/.test(name) || (name === 'href' && /^\s*javascript:/.test(value)),
          )
          .map(({ name }) => name),
      ]);
    const property = fc.property(joined(soup, 12), data, (template, sample) => {
      let html = '';
      try {
        html = build(`${template}">`, syntax).render(sample);
      } catch (error) {
        expect(error.code).toBe('ambiguous-escaping');
      }
      expect(active(html)).toEqual([]);
    });
    await fc.assert(property, settings);
  });
});
