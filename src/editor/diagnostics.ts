import { resolve } from 'node:path';
import { type Diagnostic, DiagnosticSeverity } from 'vscode-languageserver';
import { obstaclesIn } from '../check/portability.js';
import type { Span } from '../check/types/type.js';
import type { AlbatrossError } from '../errors/classes.js';
import { Source } from '../errors/source.js';
import { TemplateError } from '../errors/template-error.js';
import { Places } from './places.js';
import type { TemplateSet } from './template-set.js';
import type { Template } from './workspace.js';

/** What is underlined where a fault has only a start. */
const TOKEN = /<\/?[\w-]+|[$#]?\w+|'[^'\n]*'|\S?/y;

function diagnosticOf(places: Places, span: Span, code: string, message: string, isNote = false): Diagnostic {
  TOKEN.lastIndex = span.start;
  const end =
    span.end > span.start ? span.end : span.start + (TOKEN.exec(places.document(span.file).getText())?.[0].length ?? 0);
  const severity = isNote ? DiagnosticSeverity.Information : DiagnosticSeverity.Error;
  return { range: places.range({ ...span, end }), severity, code, message, source: 'albatross' };
}

function ofError(places: Places, file: string, error: AlbatrossError, isNote = false): Diagnostic {
  const isPlaced = error instanceof TemplateError;
  const start = isPlaced ? new Source(file, places.document(file).getText()).offsetOf(error.line, error.column) : 0;
  return diagnosticOf(places, { file, start, end: start }, error.code, isPlaced ? error.reason : error.message, isNote);
}

/** For a template that many pages share, only those that have been followed so far count. */
export function diagnosticsOf({ set, name, file }: Template): Diagnostic[] {
  const { project, typed } = set;
  const places = new Places(set);
  const { faults, notes } = obstaclesIn(project, name);
  const plain = [...set.plainFaults(name), ...faults];
  const all = [
    ...plain.map((fault) => ofError(places, file, fault)),
    ...notes.map((note) => ofError(places, file, note, true)),
    ...(typed?.findingsBeside(name, plain, true) ?? []).map((finding) =>
      diagnosticOf(places, finding, finding.code, finding.reason),
    ),
  ];
  return [...new Map(all.map((each) => [JSON.stringify(each), each])).values()];
}

/** The faults in the code and its tsconfig, each with its file. */
export function diagnosticsOfCode(set: TemplateSet): [file: string, diagnostic: Diagnostic][] {
  const places = new Places(set);
  const { typed } = set;
  if (!typed) return [];
  return [
    ...typed
      .codeFaults()
      .map((fault): [string, Diagnostic] => [fault.file, diagnosticOf(places, fault, fault.code, fault.reason)]),
    ...typed.code.configFaults().map((fault): [string, Diagnostic] => {
      const file = resolve(fault.filename);
      return [file, ofError(places, file, fault)];
    }),
  ];
}
