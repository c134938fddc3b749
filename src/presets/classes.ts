// The prepackaged classes: each turns one options object into a page model and a session model.

import type { ApplicationOptions, TemplatePathOptions } from '../app/albatross/application.js';
import type { CommonOptions } from '../app/albatross/context.js';
import { AppContext } from '../app/albatross/context.js';
import type { PageName } from '../app/albatross/pages/hooks.js';
import { PageModules } from '../app/albatross/pages/page-modules.js';
import { PageObjects } from '../app/albatross/pages/page-objects.js';
import { RandomPages } from '../app/albatross/pages/random-pages.js';
import { BRANCHES } from '../app/albatross/run.js';
import { HiddenFieldSessions } from '../app/albatross/sessions/hidden-field-sessions.js';
import type { SessionModel } from '../app/albatross/sessions/session-model.js';
import { StoredSessions } from '../app/albatross/sessions/stored-sessions.js';
import {
  inFiles,
  onServer,
  type SessionFileOptions,
  type SessionServerOptions,
} from '../app/sessions/store-options.js';
import { ApplicationError } from '../errors/classes.js';
import { Application } from './application.js';

export interface SimpleOptions extends TemplatePathOptions {
  readonly startPage: PageName;
}

export interface ModularOptions extends SimpleOptions {
  /** The folder of page modules. */
  readonly modulePath: string;
  readonly startPage: string;
}

export interface RandomOptions extends CommonOptions {
  /** The folder of page modules and templates. */
  readonly pagePath: string;
  /** Where the base URL redirects to. */
  readonly startPage: string;
}

export interface HiddenFieldOptions {
  /** Seconds for which a page can be submitted. Default: a day. */
  readonly sessionAge?: number | undefined;
}

export type { SessionFileOptions, SessionServerOptions };

type Pages = Omit<ApplicationOptions, 'sessionModel'>;

/** The original's classes take their arguments by position. */
function checked<Options>(options: Options): Options {
  if (typeof options === 'object' && options !== null) return options;
  throw new ApplicationError(
    'bad-argument',
    'An application takes one object of options, such as { startPage, secret }',
  );
}

function simple(options: SimpleOptions): Pages {
  const { startPage } = checked(options);
  return { ...options, pageModel: new PageObjects(startPage) };
}

function modular(options: ModularOptions): Pages {
  const { modulePath, startPage } = checked(options);
  return { ...options, pageModel: new PageModules(modulePath, startPage) };
}

function random(options: RandomOptions): Pages {
  const { pagePath, startPage } = checked(options);
  return { ...options, templatePath: pagePath, pageModel: new RandomPages(pagePath, startPage) };
}

const inFields = (options: HiddenFieldOptions): SessionModel => new HiddenFieldSessions({ age: options.sessionAge });

type AnyLocals = Record<string, unknown>;

/** The context of hidden-field applications. */
export class SimpleAppContext<Locals extends object = AnyLocals> extends AppContext<Locals> {}

/** The context of session-server applications. */
export class SessionAppContext<Locals extends object = AnyLocals> extends AppContext<Locals> {}

/** The context of session-file applications. */
export class SessionFileAppContext<Locals extends object = AnyLocals> extends AppContext<Locals> {}

/** A context whose sessions branch, in any application that keeps them in a store. */
export class BranchingSessionContext<Locals extends object = AnyLocals> extends AppContext<Locals> {
  /** @internal A getter, because it is asked for before this class's fields exist. */
  get [BRANCHES](): true {
    return true;
  }
}

/** Page objects, with state in hidden fields. */
export class SimpleApp<Locals extends object = AnyLocals> extends Application<Locals> {
  constructor(options: SimpleOptions & HiddenFieldOptions) {
    super({ ...simple(options), sessionModel: inFields(options) });
  }

  override createContext(): AppContext<Locals> {
    return new SimpleAppContext(this);
  }
}

/** Page objects, with sessions in Redis or in memory. */
export class SimpleSessionApp<Locals extends object = AnyLocals> extends Application<Locals> {
  constructor(options: SimpleOptions & SessionServerOptions) {
    super({ ...simple(options), sessionModel: new StoredSessions(onServer(options)) });
  }

  override createContext(): AppContext<Locals> {
    return new SessionAppContext(this);
  }
}

/** Page objects, with sessions in files. */
export class SimpleSessionFileApp<Locals extends object = AnyLocals> extends Application<Locals> {
  constructor(options: SimpleOptions & SessionFileOptions) {
    super({ ...simple(options), sessionModel: new StoredSessions(inFiles(options)) });
  }

  override createContext(): AppContext<Locals> {
    return new SessionFileAppContext(this);
  }
}

/** Page modules, with state in hidden fields. */
export class ModularApp<Locals extends object = AnyLocals> extends Application<Locals> {
  constructor(options: ModularOptions & HiddenFieldOptions) {
    super({ ...modular(options), sessionModel: inFields(options) });
  }

  override createContext(): AppContext<Locals> {
    return new SimpleAppContext(this);
  }
}

/** Page modules, with sessions in Redis or in memory. */
export class ModularSessionApp<Locals extends object = AnyLocals> extends Application<Locals> {
  constructor(options: ModularOptions & SessionServerOptions) {
    super({ ...modular(options), sessionModel: new StoredSessions(onServer(options)) });
  }

  override createContext(): AppContext<Locals> {
    return new SessionAppContext(this);
  }
}

/** Page modules, with sessions in files. */
export class ModularSessionFileApp<Locals extends object = AnyLocals> extends Application<Locals> {
  constructor(options: ModularOptions & SessionFileOptions) {
    super({ ...modular(options), sessionModel: new StoredSessions(inFiles(options)) });
  }

  override createContext(): AppContext<Locals> {
    return new SessionFileAppContext(this);
  }
}

/** Random-access pages, with state in hidden fields. */
export class RandomModularApp<Locals extends object = AnyLocals> extends Application<Locals> {
  constructor(options: RandomOptions & HiddenFieldOptions) {
    super({ ...random(options), sessionModel: inFields(options) });
  }

  override createContext(): AppContext<Locals> {
    return new SimpleAppContext(this);
  }
}

/** Random-access pages, with sessions in Redis or in memory. */
export class RandomModularSessionApp<Locals extends object = AnyLocals> extends Application<Locals> {
  constructor(options: RandomOptions & SessionServerOptions) {
    super({ ...random(options), sessionModel: new StoredSessions(onServer(options)) });
  }

  override createContext(): AppContext<Locals> {
    return new SessionAppContext(this);
  }
}

/** Random-access pages, with sessions in files. */
export class RandomModularSessionFileApp<Locals extends object = AnyLocals> extends Application<Locals> {
  constructor(options: RandomOptions & SessionFileOptions) {
    super({ ...random(options), sessionModel: new StoredSessions(inFiles(options)) });
  }

  override createContext(): AppContext<Locals> {
    return new SessionFileAppContext(this);
  }
}
