import { onDemand } from '../text/on-demand.js';

export const loadKysely = onDemand<typeof import('kysely')>(() => require('kysely'));
