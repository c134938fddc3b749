import type { AppContext } from '../app/albatross/context.js';
import { ApplicationError } from '../errors/classes.js';
import {
  BranchingSessionContext,
  ModularApp,
  ModularSessionApp,
  ModularSessionFileApp,
  RandomModularSessionApp,
  RandomModularSessionFileApp,
  SessionAppContext,
  SessionFileAppContext,
  SimpleApp,
  SimpleAppContext,
  SimpleSessionApp,
  SimpleSessionFileApp,
} from './classes.js';

// These set the option as well as the context, so that they still branch when `createContext` is overridden.
class SimpleBranchingApp<Locals extends object = Record<string, unknown>> extends SimpleSessionApp<Locals> {
  constructor(options: ConstructorParameters<typeof SimpleSessionApp>[0]) {
    super({ ...options, branching: true });
  }

  override createContext(): AppContext<Locals> {
    return new BranchingSessionContext(this);
  }
}

class ModularBranchingApp<Locals extends object = Record<string, unknown>> extends ModularSessionApp<Locals> {
  constructor(options: ConstructorParameters<typeof ModularSessionApp>[0]) {
    super({ ...options, branching: true });
  }

  override createContext(): AppContext<Locals> {
    return new BranchingSessionContext(this);
  }
}

const CONTEXTS = {
  'hidden-field': SimpleAppContext,
  'session-server': SessionAppContext,
  'session-file': SessionFileAppContext,
  'branching-server': BranchingSessionContext,
};

const APPLICATIONS = {
  simple: {
    'hidden-field': SimpleApp,
    'session-server': SimpleSessionApp,
    'session-file': SimpleSessionFileApp,
    'branching-server': SimpleBranchingApp as typeof SimpleSessionApp,
  },
  modular: {
    'hidden-field': ModularApp,
    'session-server': ModularSessionApp,
    'session-file': ModularSessionFileApp,
    'branching-server': ModularBranchingApp as typeof ModularSessionApp,
  },
  random: { 'session-server': RandomModularSessionApp, 'session-file': RandomModularSessionFileApp },
};

type Applications = typeof APPLICATIONS;
export type PageModelName = keyof Applications;
export type SessionModelName = keyof typeof CONTEXTS;

function checkName(what: string, name: string, known: object): void {
  if (Object.hasOwn(known, name)) return;
  const choices = Object.keys(known).join(', ');
  throw new ApplicationError('bad-argument', `There is no ${what} "${name}"; choose one of ${choices}`);
}

/** The application class and the context class for a pair of models, to use or to extend. */
export function getAppClasses<P extends PageModelName, S extends SessionModelName & keyof Applications[P]>(
  pageModel: P,
  sessionModel: S,
): [Applications[P][S], typeof AppContext] {
  checkName('page model', pageModel, APPLICATIONS);
  checkName('session model', sessionModel, CONTEXTS);
  const application = APPLICATIONS[pageModel][sessionModel];
  if (application) return [application, CONTEXTS[sessionModel]];
  throw new ApplicationError(
    'bad-argument',
    `The page model "random" does not work with "${sessionModel}": its pages are reached by links, ` +
      'which carry no hidden field. Choose session-server or session-file',
  );
}
