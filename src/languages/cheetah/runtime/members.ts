// Which of the members that every template has a placeholder may find.

/** Templates test for data with these, so no data hides them. */
export const NEVER_HIDDEN: ReadonlySet<string> = new Set(['getVar', 'varExists', 'hasVar']);

/** To a template these names can only be data, unless it calls one of `CALLED_BY_NAME`. */
export const FOR_THE_HOST =
  /^(?:stream|respondAsync|toString|\w*[sS]ettings?(?:From\w+)?|shutdown|runAsMainProgram|getConfigString|writeConfigFile|name|serverSideDir)$/;

/** The methods of the users' guide that `$name(…)` reaches when nothing else has the name. */
export const CALLED_BY_NAME: ReadonlySet<string> = new Set(
  'copySettings deepcopySettings getConfigString hasSetting serverSideDir setting settings shutdown'.split(' '),
);

/** In Cheetah these are None outside a request. */
export const REQUEST_MEMBERS: readonly string[] = [
  'application',
  'request',
  'serverSidePath',
  'session',
  'transaction',
];

/** The members that hide data in Cheetah, and so under `exact`. */
export const CHEETAHS_MEMBERS: ReadonlySet<string> = new Set([
  ...REQUEST_MEMBERS,
  ...'errorCatcher generatedClassCode generatedModuleCode getFileContents refreshCache respond'.split(' '),
  ...'runAsMainProgram searchList shutdown sleep webInput'.split(' '),
]);

/** Cheetah looks in a dict first, whose methods therefore hide data. */
export const DICT_METHOD_NAMES: ReadonlySet<string> = new Set(
  'clear copy fromkeys get items keys pop popitem setdefault update values'.split(' '),
);
