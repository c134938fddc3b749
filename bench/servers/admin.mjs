import { serve } from '../../dist/adapters/node/index.js';
import { createOffice } from '../admin/office.mjs';
import { reportCpuTime } from './orders.mjs';

reportCpuTime();
process.send((await serve(await createOffice(process.env.DATABASE), { port: 0 })).port);
