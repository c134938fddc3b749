import { randomBytes } from 'node:crypto';

export function createClaim(key, fields = {}) {
  return { key, holder: randomBytes(8).toString('hex'), leaseMs: 5000, ageMs: 60_000, ...fields };
}

export function createChange(version, data, fields = {}) {
  return { version, data, branch: undefined, drop: [], hold: false, ...fields };
}
