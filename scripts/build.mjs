// Bundles the entry points into dist/, then writes the type declarations (skipped with --no-types).
// Bundling keeps start-up short: Node spends about a millisecond on every module file that it loads.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { chmodSync, copyFileSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, isAbsolute, join, relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { buildSync, transform } from 'esbuild';
import { build } from 'rolldown';

/**
 * The shared files in dist/chunks/, lowest first, by the paths in src/ that they hold. A chunk also takes whatever those
 * import that no earlier chunk has. Code that is in none stays with the entry points that use it.
 */
const CHUNKS = {
  base: /^(?:errors\/|text\/|i18n\/language-tag\.ts$|calendar\/(?:temporal|zone-offsets|date-values|gregorian|calendar-date)\.ts$)/,
  calendar: /^calendar\//,
  'tables-core': /^tables\/(?:table|cell-text|write\/(?:csv|html)|read\/html\/(?:text|tree))\.ts$/,
  tables: /^tables\//,
  runtime: /^(?:python\/values|render|languages\/albatross\/runtime)\/|\/transaction-key\.ts$/,
  'cheetah-runtime': /^languages\/cheetah\/runtime\/index\.ts$/,
  templates: /^(?:template\/|loading\/|(?:i18n\/catalogue|theme\/templates)\.ts$)/,
  cheetah: /^languages\/cheetah\/language\.ts$/,
  cli: /^cli\/(?:program|encodings|flag-values|write-atomically)\.ts$/,
  app: /^index\.ts$/,
};

const getSourcePath = (file) => relative('src', file).replaceAll(sep, '/');
const getFlatName = (file) => getSourcePath(file).replace(/\.ts$/, '').replaceAll('/', '-');

/** Several directories have a plugin.ts or a tags.ts, so a chunk is named by the whole path of its last module. */
function getChunkName({ name, moduleIds, facadeModuleId }) {
  if (name.includes('rolldown') || (name in CHUNKS && moduleIds.some((id) => CHUNKS[name].test(getSourcePath(id)))))
    return name;
  return getFlatName(moduleIds.at(-1) ?? facadeModuleId) + (moduleIds.length === 0 ? '-exports' : '');
}

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const manifest = JSON.parse(readFileSync('package.json', 'utf8'));

const published = [
  ...Object.values(manifest.exports).map((entry) => entry.default ?? entry),
  ...Object.values(manifest.bin),
].flatMap((file) => /dist\/(.*)/.exec(file)?.[1] ?? []);
const commands = readdirSync('src/cli/commands').map((file) => `cli/commands/${file}`);
const entries = [...published.filter((file) => file.endsWith('.js')), ...commands].map((file) => file.slice(0, -3));

// Spaces and non-ASCII letters cost start-up time. Names stay, and lines stay short since Node prints the one that threw.
const compact = {
  name: 'compact',
  renderChunk: (code) =>
    transform(code, {
      target: 'node26',
      minifyWhitespace: true,
      minifySyntax: true,
      lineLimit: 160,
      sourcemap: true,
    }),
};

// Rolldown would inline a source file that is loaded with `require`. It becomes a chunk, which package.json's "imports" locates.
const splitAtRequire = {
  name: 'split-at-require',
  async resolveId(specifier, importer, { kind }) {
    if (kind !== 'require-call' || !specifier.startsWith('.')) return;
    const { id } = await this.resolve(specifier, importer);
    this.emitFile({
      type: 'chunk',
      id,
      preserveSignature: 'allow-extension',
      fileName: `on-demand/${getFlatName(id)}.js`,
    });
    return { id: `#on-demand/${getFlatName(id)}`, external: true };
  },
};

// The browser's script becomes a string in the package, so that a bundled application needs no file for it.
// These properties are private to the script and are not stored, so their names are shortened.
const PRIVATE_NAMES =
  /^(?:sentValues|isSubmission|isRecovery|isRedirect|wasSkipped|isRepeat|snapshot|sources|deadline|pairs|paired|containers|canSkipContainers|unused|submission|record|signInCount|html|control)$/;
async function bundleScript(input, format) {
  const { output } = await build({
    input,
    plugins: [
      { name: 'shorten', renderChunk: async (code) => (await transform(code, { mangleProps: PRIVATE_NAMES })).code },
    ],
    write: false,
    output: { format, minify: true, comments: false },
  });
  return output[0].code;
}
// The server wraps this one in a function.
const liveScript = await bundleScript('src/app/routed/live/browser/main.ts', 'esm');
const bundleCss = (file) =>
  buildSync({ entryPoints: [file], bundle: true, minify: true, write: false, tsconfigRaw: {} }).outputFiles[0].text;
const define = {
  THEME_CSS_TEXT: JSON.stringify(bundleCss('src/theme/styles/theme.css')),
  FORMS_CSS_TEXT: JSON.stringify(readFileSync('src/forms/forms.css', 'utf8')),
  FORMS_SCRIPT_TEXT: JSON.stringify(await bundleScript('src/forms/browser/main.ts', 'iife')),
  LIVE_SCRIPT_TEXT: JSON.stringify(liveScript),
  LIVE_SCRIPT_HASH: JSON.stringify(createHash('sha256').update(liveScript).digest('hex').slice(0, 12)),
};

rmSync('dist', { recursive: true, force: true });
await build({
  input: Object.fromEntries(entries.map((name) => [name, `src/${name}.ts`])),
  external: (name) => !/^(?:\.|src\/)/.test(name) && !isAbsolute(name),
  platform: 'node',
  checks: { bundlerTimings: false },
  transform: { target: 'node26', define },
  plugins: [splitAtRequire, compact],
  preserveEntrySignatures: 'strict',
  output: {
    dir: 'dist',
    chunkFileNames: (chunk) => `chunks/${getChunkName(chunk)}.js`,
    codeSplitting: {
      groups: Object.entries(CHUNKS).map(([name, paths]) => ({
        name,
        test: (path) => paths.test(getSourcePath(path)),
      })),
    },
    minifyInternalExports: false,
    // A plain `require` is what an application's bundler can follow. `onDemand` supplies it.
    polyfillRequire: false,
    topLevelVar: true,
    minify: false,
    sourcemap: true,
  },
});
for (const file of published.filter((file) => !file.endsWith('.js'))) copyFileSync(`src/${file}`, `dist/${file}`);
for (const file of Object.values(manifest.bin)) chmodSync(file, 0o755);

if (!process.argv.includes('--no-types')) {
  const typescript = dirname(createRequire(import.meta.url).resolve('typescript/package.json'));
  execFileSync(process.execPath, [join(typescript, 'bin/tsc'), '--emitDeclarationOnly'], { stdio: 'inherit' });
}
