import { onDemand } from '../../text/on-demand.js';

/** An `import` of node:http reads its `WebSocket` getter, which loads undici and takes longer than starting Node. */
export const loadHttp = onDemand<typeof import('node:http')>('node:http');
