// The variables of `admin/import.html`.
import type { FileField } from '../../presets/index.js';
import type { Resource } from '../model/resource.js';
import type { AdminContext } from '../options.js';
import { createTranslate, type Translate } from '../text.js';
import { getImportColumns, getMatchKeys } from './columns.js';
import { getHeading, getLimits, type Progress } from './import-run.js';
import type { Layout } from './layout.js';
import { ANSWERS, type ImportSettings, MAX_ISSUE_COUNT, type Outcome, type QuestionKind } from './settings.js';

export interface ImportState {
  files: FileField[];
  /** Identifies the upload, which is imported at most once. It is also the id of the job that imports it. */
  importId: string;
  settings: ImportSettings;
  /** The `settings` of the latest preview, as JSON. */
  previewedSettings: string;
  layout: Layout | null;
  /** The latest job, and its outcome if the submission that started it saw that. */
  jobId: string;
  outcome: Outcome | null;
}

type Context = AdminContext & { state: ImportState };

/** Each with the languages whose files have it. */
const ENCODINGS = {
  'windows-1252': ['en', 'de', 'fr', 'es'],
  'windows-1250': ['pl', 'cs', 'hu'],
  'windows-1251': ['ru', 'uk'],
  'windows-1253': ['el'],
  'windows-1254': ['tr'],
  'windows-1255': ['he'],
  'windows-1256': ['ar'],
  'windows-1257': ['lt', 'lv', 'et'],
  shift_jis: ['ja'],
  gb18030: ['zh-Hans'],
  big5: ['zh-Hant'],
  'euc-kr': ['ko'],
  macintosh: [],
  cp850: [],
  'utf-16le': [],
  'utf-16be': [],
};
const ANSWER_LABELS = {
  dmy: 'dayFirst',
  mdy: 'monthFirst',
  '.': 'decimalPoint',
  ',': 'decimalComma',
  key: 'byKey',
  title: 'byTitle',
} as const;
const TEXT_KEYS = [
  ...([
    'file',
    'upload',
    'otherFile',
    'encoding',
    'sheet',
    'headerLine',
    'columns',
    'sourceColumn',
    'example',
  ] as const),
  ...(['target', 'matchKey', 'preview', 'updatePreview', 'import', 'cancel', 'column', 'value', 'problem'] as const),
];

function getAnswerOptions(translate: Translate<'adminImport'>, kind: QuestionKind): [string, string][] {
  const options = ANSWERS[kind].map((answer): [string, string] => [
    answer,
    answer in ANSWER_LABELS ? translate(ANSWER_LABELS[answer as 'dmy']) : `${answer}–${Number(answer) + 99}`,
  ]);
  return [['', translate('choose')], ...options];
}

function getEncodingOptions({ language = 'en' }: Context): [string, string][] {
  const names = new Intl.DisplayNames([language, 'en'], { type: 'language' });
  const options = Object.entries(ENCODINGS).map(([encoding, languages]): [string, string] => [
    encoding,
    languages.length > 0 ? `${encoding} (${languages.map((code) => names.of(code)).join(', ')})` : encoding,
  ]);
  return [['', 'UTF-8'], ...options];
}

/** Includes the questions that have been answered, so that an answer can be changed. */
function getQuestions(ctx: Context, layout: Layout, outcome: Outcome | undefined): object[] {
  const translate = createTranslate(ctx, 'adminImport');
  const open = outcome?.kind === 'rejected' ? outcome.questions : [];
  return ctx.state.settings.columns.flatMap((answers, index) =>
    (Object.keys(ANSWERS) as QuestionKind[]).flatMap((kind) => {
      const question = open.find((each) => each.kind === kind && each.columnIndex === index);
      if (!question && !answers[kind]) return [];
      return {
        name: `settings.columns[${index}].${kind}`,
        label: translate(kind, { name: getHeading(ctx, layout, index) }),
        hint: question ? translate('question', { text: question.text, line: question.line }) : '',
        options: getAnswerOptions(translate, kind),
      };
    }),
  );
}

function getMapping(ctx: Context, resource: Resource, layout: Layout): object {
  const translate = createTranslate(ctx, 'adminImport');
  const getLabel = ({ name }: { name: string }): string => resource.getColumnLabel(name);
  return {
    sheetOptions: layout.sheetNames.map((name, index) => [index, name]),
    targetOptions: [
      ['', translate('ignore')],
      ...getImportColumns(ctx, resource).map((column) => [column.name, getLabel(column)]),
    ],
    keyOptions: [
      ['', translate('noMatchKey')],
      ...getMatchKeys(ctx, resource).map(({ id, columns }) => [id, columns.map(getLabel).join(' + ')]),
    ],
    columns: layout.examples.map((example, index) => ({
      name: `settings.columns[${index}].target`,
      heading: getHeading(ctx, layout, index),
      example,
    })),
  };
}

function getSummary(ctx: Context, resource: Resource, { counts, samples }: Outcome & { kind: 'previewed' }): object {
  const translate = createTranslate(ctx, 'adminImport');
  const layout = ctx.state.layout as Layout;
  const { columns } = JSON.parse(ctx.state.previewedSettings) as ImportSettings;
  const ignored = columns.flatMap(({ target }, index) =>
    target || !(layout.headings[index] || layout.examples[index]) ? [] : getHeading(ctx, layout, index),
  );
  const hasChanges = counts.insert + counts.update > 0;
  return {
    counts: (['insert', 'update', 'unchanged'] as const).map((action) => ({
      label: translate(action),
      count: counts[action].toLocaleString(ctx.locale ?? 'en'),
    })),
    notices: [
      ...(ignored.length > 0 ? [translate('ignoredColumns', { names: ignored.join(', ') })] : []),
      ...(hasChanges ? [] : [translate('noChanges')]),
    ],
    headings: columns.flatMap(({ target }) => (target ? resource.getColumnLabel(target) : [])),
    samples: samples.map((sample) => ({ ...sample, action: translate(sample.action) })),
    buttonName: hasChanges ? `import:${counts.insert}` : null,
  };
}

function getStatus(ctx: Context, progress: Progress | undefined): object {
  const translate = createTranslate(ctx, 'adminImport');
  const { doneCount = 0, totalCount } = progress ?? {};
  const format = (count: number): string => count.toLocaleString(ctx.locale ?? 'en');
  return {
    isKnown: progress !== undefined,
    label: translate(!progress ? 'unknownJob' : ctx.state.jobId === ctx.state.importId ? 'importing' : 'checking'),
    detail: totalCount ? translate('progress', { done: format(doneCount), total: format(totalCount) }) : '',
    value: totalCount ? doneCount : null,
    max: totalCount ?? null,
  };
}

/** `outcome` is undefined while a job is running, and `progress` if this process does not have that job. */
export function getPageData(
  ctx: Context,
  resource: Resource,
  outcome: Outcome | undefined,
  progress: Progress | undefined,
): object {
  const translate = createTranslate(ctx, 'adminImport');
  const { files, jobId } = ctx.state;
  const [file] = files;
  const layout = file && ctx.state.layout;
  const issues = outcome?.kind === 'rejected' ? outcome.issues : [];
  const rowIssues = issues.filter(({ line }) => line !== undefined);
  const errors = issues.filter(({ line }) => line === undefined).map(({ message }) => message);
  if (rowIssues.length > 0)
    errors.push(translate(issues.length < MAX_ISSUE_COUNT ? 'problems' : 'manyProblems', { count: MAX_ISSUE_COUNT }));
  if (outcome?.kind === 'unknownEncoding') errors.push(translate('unknownEncoding'));
  if (outcome?.kind === 'rejected' && outcome.questions.length > 0) errors.push(translate('questions'));
  const isWorkbook = Boolean(layout?.sheetNames.length);
  return {
    title: translate('title', { name: resource.label }),
    list: { label: resource.label, url: resource.getUrl(ctx) },
    text: {
      ...Object.fromEntries(TEXT_KEYS.map((key) => [key, translate(key)])),
      fileHint: translate('fileHint', getLimits(ctx)),
      line: translate(isWorkbook ? 'row' : 'line'),
    },
    filename: file?.filename ?? null,
    status: jobId && !outcome ? getStatus(ctx, progress) : null,
    errors,
    issues: rowIssues.map(({ line, heading = '', text = '', message }) => ({ line, heading, text, message })),
    summary: layout && outcome?.kind === 'previewed' ? getSummary(ctx, resource, outcome) : null,
    encodingOptions: file && !isWorkbook ? getEncodingOptions(ctx) : null,
    questions: layout ? getQuestions(ctx, layout, outcome) : [],
    mapping: layout ? getMapping(ctx, resource, layout) : null,
  };
}
