// What every server does: add one to a counter in the session, and show it above 20 rows.
import { customers } from '../workloads/data.mjs';

export const rows = customers(20);
export const SECRET = 'a secret that only benchmarks use';
export const { POSTGRES_URL, REDIS_PORT } = process.env;

export const ALBATROSS =
  '<h1>Visit <al-value expr="count"></h1><table><al-for vars="row" expr="rows"><tr><td><al-value expr="row.id"></td><td><al-value expr="row.name"></td><td><al-value expr="row.email"></td></tr></al-for></table>';

export const EMBEDDED =
  '<h1>Visit <%= it.count %></h1><table><% for (const row of it.rows) { %><tr><td><%= row.id %></td><td><%= row.name %></td><td><%= row.email %></td></tr><% } %></table>';

/** The usual store for Redis or PostgreSQL, or undefined for the peers' memory stores. */
export async function peerStore() {
  if (POSTGRES_URL) {
    const [connect, session] = await Promise.all([import('connect-pg-simple'), import('express-session')]);
    return new (connect.default(session.default))({ conString: POSTGRES_URL, createTableIfMissing: true });
  }
  if (!REDIS_PORT) return undefined;
  const [{ RedisStore }, { createClient }] = await Promise.all([import('connect-redis'), import('redis')]);
  return new RedisStore({ client: await createClient({ url: `redis://127.0.0.1:${REDIS_PORT}` }).connect() });
}

const COMPARE_AND_SET = `local stored = redis.call('GET', KEYS[1])
  if not stored then return 0 end
  local metadata = cjson.decode(stored).__fastifySessionMetadata
  if (metadata and metadata.generation or ARGV[1]) ~= ARGV[2] then return 0 end
  redis.call('SET', KEYS[1], ARGV[3], 'EX', ARGV[4])
  return 1`;

/** @fastify/session requires `compareAndSet`, which connect-redis lacks. Like `set`, it takes one round trip. */
async function addCompareAndSet(store) {
  const sha = await store.client.scriptLoad(COMPARE_AND_SET);
  store.compareAndSet = (id, generation, session, callback) => {
    const values = [id, generation, JSON.stringify(session), String(store.getTTL(session))];
    const conflict = () => Object.assign(new Error(`session ${id} is missing or was replaced`), { code: 'ENOENT' });
    store.client
      .evalSha(sha, { keys: [store.prefix + id], arguments: values })
      .then((isSaved) => callback(isSaved ? null : conflict()), callback);
  };
  return store;
}

/** The options of @fastify/session. */
export const fastifySessions = async () => ({
  secret: SECRET,
  store: REDIS_PORT && (await addCompareAndSet(await peerStore())),
  saveUninitialized: false,
  rolling: false,
  cookie: { secure: false },
});
