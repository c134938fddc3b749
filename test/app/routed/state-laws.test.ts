import { describe } from 'vitest';
import { declareStateLaws } from './state-model.js';
import { LOCAL_STORES } from './stores.js';

describe.each(['memory', 'files'])('in %s', (name) => declareStateLaws(LOCAL_STORES[name], 120));
