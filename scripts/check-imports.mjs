// Fails when a folder of src/ imports from its own row or one above, when files import each other in a cycle, or when
// albatross-ts/runtime loads a parser or the compiler.
import { readdirSync, readFileSync } from 'node:fs';
import { posix, sep } from 'node:path';

const ROWS = [
  ['index.ts', 'runtime.ts', 'cli', 'editor'],
  ['adapters', 'check'],
  ['admin'],
  ['auth'],
  ['presets'],
  ['theme', 'database'],
  ['forms', 'widgets', 'servlet'],
  ['app/routed', 'app/albatross'],
  ['app/core'],
  ['app/sessions', 'app/binding'],
  ['template', 'session', 'http'],
  ['languages/albatross', 'languages/cheetah', 'languages/psp', 'languages/yaptu'],
  ['loading'],
  ['compiler'],
  ['render'],
  ['python'],
  ['calendar', 'tables', 'html'],
  ['i18n'],
  ['text'],
  ['errors'],
];
/** The same rule holds among the parts of forms/. */
const FORMS_ROWS = [
  ['index.ts', 'plugin.ts', 'browser'],
  ['pages', 'serialization.ts'],
  ['schema'],
  ['define.ts', 'table-form.ts'],
  ['form.ts'],
  ['concurrency'],
  ['binding'],
  ['table'],
  ['rendering'],
  ['fields'],
  ['parsing'],
  ['model', 'application.ts'],
].map((row) => row.map((part) => `forms/${part}`));
/** In forms/ and widgets/, only plugin.ts, application.ts and browser scripts may import from app/. */
const WITHOUT_APP_IMPORTS = /^(?:forms|widgets)\/(?!(?:plugin|application)\.ts$|browser\/)/;
/** The admin uses the other features through their entry points, as an application would. */
const PUBLIC_FOR_ADMIN = /^(?:(?:admin|database|i18n|text|errors)\/|[^/]+\/index\.ts$)/;
/** The imports that are allowed within a row. A PSP page is a Cheetah class, and a command starts the editor's server. */
const SIDEWAYS = { 'languages/psp': 'languages/cheetah', cli: 'editor' };
/** In these directories a type import counts towards a cycle too. */
const WITHOUT_TYPE_CYCLES = /^(?:app|forms)\//;
const PARSER_OR_COMPILER = /^(?:compiler|python\/syntax|languages\/[^/]+\/syntax)\//;
const IMPORT = /^(?:import|export)( type)?\b[^;'"]*?['"](\.[^'"]*)\.js['"]|\bimport\(['"](\.[^'"]*)\.js['"]\)/gm;

const root = process.argv[2] ?? 'src';
const files = readdirSync(root, { recursive: true })
  .map((file) => file.replaceAll(sep, '/'))
  .filter((file) => file.endsWith('.ts'));
const findPart = (file, rows) => rows.flat().find((part) => file === part || file.startsWith(`${part}/`));
const isInForms = (file) => file.startsWith('forms/');

function mayImport(file, target) {
  const rows = isInForms(file) && isInForms(target) ? FORMS_ROWS : ROWS;
  const [part, targetPart] = [findPart(file, rows), findPart(target, rows)];
  const getRowIndex = (name) => rows.findIndex((row) => row.includes(name));
  return getRowIndex(targetPart) > getRowIndex(part) || [part, SIDEWAYS[part]].includes(targetPart);
}

const faults = [];
const loads = new Map();
for (const file of files) {
  if (!findPart(file, isInForms(file) ? FORMS_ROWS : ROWS)) faults.push(`${file} is in no row of the architecture`);
  loads.set(file, []);
  for (const [, typeOnly, fixed, dynamic] of readFileSync(`${root}/${file}`, 'utf8').matchAll(IMPORT)) {
    const target = posix.join(posix.dirname(file), `${fixed ?? dynamic}.ts`);
    if (!mayImport(file, target)) faults.push(`${file} imports ${target}, which is not in a lower row`);
    if (WITHOUT_APP_IMPORTS.test(file) && target.startsWith('app/'))
      faults.push(`${file} imports ${target}, which only plugin.ts and application.ts may`);
    if (file.startsWith('admin/') && !PUBLIC_FOR_ADMIN.test(target))
      faults.push(`${file} imports ${target}, which is not a public entry point`);
    // Type-only imports leave nothing in the JavaScript, so they cannot form a cycle there.
    if (!typeOnly || (WITHOUT_TYPE_CYCLES.test(file) && WITHOUT_TYPE_CYCLES.test(target))) loads.get(file).push(target);
  }
}

const cleared = new Set();
function findCycles(file, trail) {
  if (trail.includes(file)) {
    faults.push(`import cycle: ${[...trail.slice(trail.indexOf(file)), file].join(' -> ')}`);
  } else if (!cleared.has(file)) {
    for (const target of loads.get(file) ?? []) findCycles(target, [...trail, file]);
    cleared.add(file);
  }
}
for (const file of files) findCycles(file, []);

// A Map's iterator visits the entries that are added on the way.
const trails = new Map([['runtime.ts', 'runtime.ts']]);
for (const [file, trail] of trails) {
  if (PARSER_OR_COMPILER.test(file)) faults.push(`the runtime loads a parser or the compiler: ${trail}`);
  else for (const target of loads.get(file) ?? []) if (!trails.has(target)) trails.set(target, `${trail} -> ${target}`);
}

console.log(faults.length > 0 ? faults.join('\n') : `${files.length} files import downwards, without cycles`);
process.exitCode = faults.length > 0 ? 1 : 0;
