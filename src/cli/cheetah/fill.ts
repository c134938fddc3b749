import { Catalogue, Template } from '../../languages/cheetah/index.js';
import { searchListFrom } from '../../languages/cheetah/runtime/program.js';
import { encodeOutput } from '../../text/encode.js';
import type { EncodingFlags } from '../encodings.js';
import { attempt, deliver, jobsFor } from './jobs.js';
import { optionsFor, type TemplateFlags } from './sources.js';

export interface FillFlags extends TemplateFlags, EncodingFlags {
  readonly env?: boolean;
  readonly json?: string[];
  readonly pickle?: string;
  readonly catalogue?: string;
}

export async function fill(names: string[], flags: FillFlags): Promise<void> {
  const searchList = searchListFrom(flags);
  const translations = flags.catalogue === undefined ? undefined : Catalogue.load(flags.catalogue);
  for (const job of jobsFor(names, flags)) {
    await attempt(() => {
      const options = optionsFor(job, flags);
      const { filename } = options;
      const text = new Template({ ...options, searchList, translations }).toString();
      deliver(job, encodeOutput(text, { filename, encoding: flags.outputEncoding }), 'Filling', flags);
    });
  }
}
