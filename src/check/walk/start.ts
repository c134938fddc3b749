import type { ParsedFile, Project } from '../project.js';
import { AlbatrossDialect } from './albatross.js';
import { CheetahDialect } from './cheetah.js';
import { evaluate } from './expressions.js';
import { changeMembers, layered, type Site, type Surroundings, URL_FUNCTION } from './site.js';
import { run } from './statements.js';
import { urlFunction } from './urls.js';
import { Walk } from './walk.js';

export const isTyped = ({ language }: ParsedFile): boolean =>
  language.name === 'albatross' || language.name === 'cheetah';

function runFile(walk: Walk, file: ParsedFile): void {
  if (file.language.name === 'albatross' && walk.dialect instanceof AlbatrossDialect) walk.dialect.runFile(file);
  else if (file.language.name === 'cheetah') {
    // The variables of an Albatross page are data to a Cheetah template that it includes.
    const dialect = new CheetahDialect(walk, undefined);
    const data = layered(walk.flow.asMembers(), walk.data);
    walk.within({ dialect, data, flow: walk.flow.withVariables(new Map()) }, () => dialect.runFile(file));
  }
}

/** Follows a template from a site, or with `routine` only that part of it. */
export function walkFrom(
  project: Project,
  surroundings: Surroundings,
  site: Site,
  file: ParsedFile,
  routine?: number,
): Walk {
  const walk = new Walk(project, surroundings, site, file, { evaluate, run, runFile });
  const url = { name: 'url', type: urlFunction(walk) };
  walk.data = changeMembers(site.names, (member) => (member === URL_FUNCTION ? url : member));
  walk.dialect = new AlbatrossDialect(walk);
  walk.load(file.name);
  if (routine !== undefined) {
    walk.runRoutine(file, routine);
    return walk;
  }
  for (const name of site.earlier ?? []) {
    const earlier = walk.load(name);
    if (earlier) walk.within({ isRehearsal: true }, () => runFile(walk, earlier));
  }
  runFile(walk, file);
  return walk;
}
