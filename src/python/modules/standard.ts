import type { Translations } from '../../i18n/translations.js';
import { loadNow, onDemand } from '../../text/on-demand.js';
import { viewDatesAs } from '../values/index.js';
import { PyModule } from './module.js';

const loadHostViews = onDemand<typeof import('./datetime/host-views.js')>(() => require('./datetime/host-views.js'));
const loadPython2 = onDemand<typeof import('./python2/index.js')>(() => require('./python2/index.js'));

viewDatesAs((value) => loadHostViews().getHostView(value));

export interface ModuleSettings {
  /** Whether modules may use the file system and the environment. */
  readonly system?: boolean | undefined;
  /** Whether modules also have Python 2's names. */
  readonly python2?: boolean | undefined;
  readonly translations?: Translations | undefined;
}

/** All are in force already. */
const FUTURE_FEATURES = [
  'absolute_import',
  'annotations',
  'division',
  'generators',
  'nested_scopes',
  'print_function',
  'unicode_literals',
  'with_statement',
];

type Builders = Readonly<Record<string, (system: boolean, settings: ModuleSettings) => object>>;

const part = (name: string, system = false): object | undefined => modernModule(name, { system });

/** A builder that takes `system` is run once for each setting; the others run once. */
const FIRST_BUILDERS: Builders = {
  __future__: () =>
    new PyModule('__future__', Object.fromEntries(FUTURE_FEATURES.map((feature) => [feature, feature]))),
  base64: () => loadNow<typeof import('./base64.js')>(() => require('./base64.js')).base64Module(),
  binascii: () => loadNow<typeof import('./binascii.js')>(() => require('./binascii.js')).binasciiModule(),
  calendar: () => loadNow<typeof import('./calendar.js')>(() => require('./calendar.js')).calendarModule(),
  collections: () =>
    loadNow<typeof import('./collections/index.js')>(() => require('./collections/index.js')).collectionsModule(),
  copy: () => loadNow<typeof import('./copy.js')>(() => require('./copy.js')).copyModule(),
  datetime: () => loadNow<typeof import('./datetime/index.js')>(() => require('./datetime/index.js')).datetimeModule(),
  fnmatch: () => loadNow<typeof import('./os/glob.js')>(() => require('./os/glob.js')).fnmatchModule(),
  functools: () => loadNow<typeof import('./functools.js')>(() => require('./functools.js')).functoolsModule(),
  glob: (system) => loadNow<typeof import('./os/glob.js')>(() => require('./os/glob.js')).globModule(system),
  html: () => loadNow<typeof import('./html.js')>(() => require('./html.js')).htmlModule(),
  itertools: () =>
    loadNow<typeof import('./itertools/index.js')>(() => require('./itertools/index.js')).itertoolsModule(),
  json: () =>
    loadNow<typeof import('./json/index.js')>(() => require('./json/index.js')).jsonModule(part('json.decoder')),
  'json.decoder': () => loadNow<typeof import('./json/index.js')>(() => require('./json/index.js')).jsonDecoderModule(),
  math: () => loadNow<typeof import('./math/index.js')>(() => require('./math/index.js')).mathModule(),
  operator: () => loadNow<typeof import('./operator.js')>(() => require('./operator.js')).operatorModule(),
  os: (system) =>
    loadNow<typeof import('./os/index.js')>(() => require('./os/index.js')).osModule(system, part('os.path', system)),
  'os.path': (system) => loadNow<typeof import('./os/path.js')>(() => require('./os/path.js')).pathModule(system),
  pipes: () => loadNow<typeof import('./shlex.js')>(() => require('./shlex.js')).pipesModule(),
  random: () => loadNow<typeof import('./random/index.js')>(() => require('./random/index.js')).randomModule(),
  re: () => loadNow<typeof import('./re/index.js')>(() => require('./re/index.js')).reModule(),
  shlex: () => loadNow<typeof import('./shlex.js')>(() => require('./shlex.js')).shlexModule(),
  shutil: (system) => loadNow<typeof import('./os/shutil.js')>(() => require('./os/shutil.js')).shutilModule(system),
  stat: () => loadNow<typeof import('./os/stat.js')>(() => require('./os/stat.js')).statModule(),
  string: () => loadNow<typeof import('./string.js')>(() => require('./string.js')).stringModule(),
  sys: (system) => loadNow<typeof import('./sys.js')>(() => require('./sys.js')).sysModule(system),
  tables: () => loadNow<typeof import('./tables.js')>(() => require('./tables.js')).tablesModule(),
  tempfile: (system) =>
    loadNow<typeof import('./os/tempfile.js')>(() => require('./os/tempfile.js')).tempfileModule(system),
  textwrap: () => loadNow<typeof import('./textwrap.js')>(() => require('./textwrap.js')).textwrapModule(),
  time: () => loadNow<typeof import('./time/index.js')>(() => require('./time/index.js')).timeModule(),
  urllib: () => new PyModule('urllib', { parse: part('urllib.parse') }),
  'urllib.parse': () =>
    loadNow<typeof import('./urllib/index.js')>(() => require('./urllib/index.js')).urllibParseModule(),
};

/** New modules go here. See `givesWayToTemplate`. */
const BUILDERS: Builders = {
  ...FIRST_BUILDERS,
  decimal: () => loadNow<typeof import('./decimal/index.js')>(() => require('./decimal/index.js')).decimalModule(),
  gettext: (system, { translations }) =>
    loadNow<typeof import('./gettext.js')>(() => require('./gettext.js')).gettextModule(system, translations),
  hashlib: () => loadNow<typeof import('./hashlib.js')>(() => require('./hashlib.js')).hashlibModule(),
  locale: () => loadNow<typeof import('./locale/index.js')>(() => require('./locale/index.js')).localeModule(),
  pathlib: (system) =>
    loadNow<typeof import('./pathlib/index.js')>(() => require('./pathlib/index.js')).pathlibModule(
      system,
      part('os', system),
      part('os.path', system),
    ),
  pprint: () => loadNow<typeof import('./pprint.js')>(() => require('./pprint.js')).pprintModule(),
  uuid: () => loadNow<typeof import('./uuid.js')>(() => require('./uuid.js')).uuidModule(),
  xml: () => new PyModule('xml', { sax: part('xml.sax') }),
  'xml.sax': () => new PyModule('xml.sax', { saxutils: part('xml.sax.saxutils') }),
  'xml.sax.saxutils': () => loadNow<typeof import('./saxutils.js')>(() => require('./saxutils.js')).saxutilsModule(),
};

export const STANDARD_NAMES: readonly string[] = Object.keys(BUILDERS);

export const standardNames = ({ python2 }: ModuleSettings): readonly string[] =>
  python2 ? [...STANDARD_NAMES, ...loadPython2().PYTHON2_NAMES] : STANDARD_NAMES;

/** A project that imports its own `locale.tmpl` must still get it now that there is a module of that name. */
export const givesWayToTemplate = (name: string): boolean => !Object.hasOwn(FIRST_BUILDERS, name);

type Shelf = Map<string, object>;

const shared: Record<'plain' | 'system', Shelf> = { plain: new Map(), system: new Map() };
const byHost = new WeakMap<ModuleSettings, Shelf>();

function shelfFor(name: string, host: ModuleSettings, variesWithSystem: boolean): Shelf {
  // Only gettext depends on the host's other options.
  if (name !== 'gettext') return variesWithSystem && host.system ? shared.system : shared.plain;
  if (!byHost.has(host)) byHost.set(host, new Map());
  return byHost.get(host) as Shelf;
}

/** Builds a module at its first import. It is frozen, because many templates share it. */
function modernModule(name: string, host: ModuleSettings): object | undefined {
  const build = Object.hasOwn(BUILDERS, name) ? BUILDERS[name] : undefined;
  if (!build) return undefined;
  const shelf = shelfFor(name, host, build.length > 0);
  if (!shelf.has(name)) shelf.set(name, Object.freeze(build(host.system ?? false, host)));
  return shelf.get(name);
}

export function standardModule(name: string, host: ModuleSettings): object | undefined {
  const modern = modernModule(name, host);
  if (!host.python2) return modern;
  return loadPython2().python2Module(name, host.system ?? false, (other) => modernModule(other, host)) ?? modern;
}
