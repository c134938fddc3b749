import { describe } from 'vitest';
import { SERVER_STORES } from './server-stores.js';
import { declareStateLaws } from './state-model.js';
import { LOCAL_STORES } from './stores.js';

describe('in a minimal SessionStore', () => declareStateLaws(LOCAL_STORES['a minimal SessionStore'], 600));

for (const { name, isInstalled, createStore } of SERVER_STORES)
  describe.runIf(isInstalled)(`in ${name}`, () => declareStateLaws(createStore, 600));
