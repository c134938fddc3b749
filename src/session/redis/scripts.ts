// A session is one hash, so every script touches one key and runs on a Cluster as it is.
//
//   d      "1" (the format) and the data        h   the latest holder
//   v      the version                          u   when that holder's lease ends by the server's clock; 0 if given up
//   <id>   "1" and a branch's data              c   the tokens of the latest compare-and-set calls
//   l      "1" and the ledger as last saved     e   the ledger entries appended since
//   n      the length of e before the latest holder appended to it; empty once that holder has saved
//
// A Cluster client sends a command again when a connection drops, so running a script twice does no harm.
// ARGV always starts with the holder, the lease and the session's age, both in milliseconds.

export const FORMAT = '1';
/** The last 16 tokens, of 12 characters each. */
const MAX_TOKENS_LENGTH = 192;

/** A user who may only read and write is refused TIME, but from Redis 7 on the key's expiry tells the time as well. */
const NOW = `
local now = redis.pcall('PEXPIRETIME', KEYS[1])
if type(now) == 'number' and now > 0 then now = now - redis.call('PTTL', KEYS[1])
else local time = redis.call('TIME') now = time[1] * 1000 + math.floor(time[2] / 1000) end`;

const RETURN_IF_MISSING = `if not found[1] or not found[2] or string.sub(found[2], 1, 1) ~= '${FORMAT}' then return 0 end`;

/**
 * Then: a branch id or '', and a ledger entry or ''. Returns 0 for missing, 1 for busy, or the version, data, branch,
 * saved ledger and appended entries. A second run returns the entries without the one that the first appended.
 */
const acquire = `
local found = redis.call('HMGET', KEYS[1], 'v', 'd', 'h', 'u', 'l', 'e', 'n', ARGV[4])
${RETURN_IF_MISSING}
${NOW}
if (tonumber(found[4]) or 0) > now and found[3] ~= ARGV[1] then return 1 end
local ledger, entries, entry = found[5] or '${FORMAT}', found[6] or '', ARGV[5]
if found[3] == ARGV[1] and found[4] ~= '0' and tonumber(found[7]) then entries = string.sub(entries, 1, found[7]) end
if entry ~= '' and string.find(ledger .. entries, entry, 2, true) then entry = '' end
redis.call('HSET', KEYS[1], 'h', ARGV[1], 'u', now + ARGV[2], 'e', entries .. entry, 'n', #entries)
redis.call('PEXPIRE', KEYS[1], ARGV[3])
return {found[1], found[2], found[8] or '', ledger, entries}`;

/**
 * The lease argument is the tolerance of the expiry: within it nothing is written, so nothing is flushed or replicated.
 * Then: a branch id or ''. Returns 0 for missing, or the version, data and branch.
 */
const readUnlocked = `
local found = redis.call('HMGET', KEYS[1], 'v', 'd', ARGV[4])
${RETURN_IF_MISSING}
if math.abs(ARGV[3] - redis.call('PTTL', KEYS[1])) > tonumber(ARGV[2]) then redis.call('PEXPIRE', KEYS[1], ARGV[3]) end
return {found[1], found[2], found[3] or ''}`;

/** Then: the version read, the data, and a token by which a second run detects the first. Returns 1 for written. */
const compareAndSet = `
local found = redis.call('HMGET', KEYS[1], 'v', 'u', 'c')
local tokens = found[3] or ''
if found[1] ~= ARGV[4] then return string.find(tokens, ARGV[6], 1, true) and 1 or 0 end
if found[2] ~= '0' then ${NOW}
  if (tonumber(found[2]) or 0) > now then return 0 end
end
tokens = string.sub(ARGV[6] .. tokens, 1, ${MAX_TOKENS_LENGTH})
redis.call('HSET', KEYS[1], 'v', ARGV[4] + 1, 'd', ARGV[5], 'h', '', 'u', '0', 'c', tokens)
redis.call('PEXPIRE', KEYS[1], ARGV[3])
return 1`;

/**
 * Then: the version read (0 creates), the data, the ledger or '' to keep it, and optionally a branch id or '', its data,
 * and the ids to drop. A lease of 0 unlocks. Returns 0 for missing, 1 for a conflict, 2 for saved.
 */
const save = `
local version = ARGV[4] + 1
if version > 1 then
  local found = redis.call('HMGET', KEYS[1], 'v', 'h', 'u')
  if not found[1] then return 0 end
  if found[2] ~= ARGV[1] then return 1 end
  if found[1] ~= ARGV[4] or found[3] == '0' then
    return tonumber(found[1]) == version and redis.call('HGET', KEYS[1], 'd') == ARGV[5] and 2 or 1
  end
end
local fields = {'v', version, 'd', ARGV[5], 'h', ARGV[1], 'u', '0', 'n', ''}
if ARGV[6] ~= '' then fields[11], fields[12], fields[13], fields[14] = 'l', ARGV[6], 'e', '' end
if ARGV[7] and ARGV[7] ~= '' then table.insert(fields, ARGV[7]) table.insert(fields, ARGV[8]) end
redis.call('HSET', KEYS[1], unpack(fields))
redis.call('PEXPIRE', KEYS[1], ARGV[3])
if ARGV[2] ~= '0' then ${NOW} redis.call('HSET', KEYS[1], 'u', now + ARGV[2]) end
for index = 9, #ARGV do redis.call('HDEL', KEYS[1], ARGV[index]) end
return 2`;

/** Then: the data and the ledger. */
const reserve = `
if redis.call('HGET', KEYS[1], 'v') then return 0 end
redis.call('HSET', KEYS[1], 'v', 1, 'd', ARGV[4], 'l', ARGV[5], 'h', ARGV[1], 'u', '0')
return redis.call('PEXPIRE', KEYS[1], ARGV[3])`;

const extend = `
local found = redis.call('HMGET', KEYS[1], 'h', 'u')
if found[1] ~= ARGV[1] or found[2] == '0' then return 0 end
${NOW}
redis.call('HSET', KEYS[1], 'u', now + ARGV[2])
return redis.call('PEXPIRE', KEYS[1], ARGV[3])`;

const release = `
if redis.call('HGET', KEYS[1], 'h') ~= ARGV[1] then return 0 end
return redis.call('HSET', KEYS[1], 'u', '0')`;

export const SCRIPTS = { acquire, readUnlocked, compareAndSet, save, reserve, extend, release };
export type ScriptName = keyof typeof SCRIPTS;
