import type { IncomingMessage } from 'node:http';
import { ApplicationError, messageOf } from '../errors/classes.js';
import { onDemand } from '../text/on-demand.js';
import type { Exchange } from './exchange.js';

const proxyAddr = onDemand<typeof import('proxy-addr')>(() => require('proxy-addr'));

/**
 * Whose `X-Forwarded-` headers to believe: the number of proxies in front (`true` is one), or their addresses,
 * subnets, or the names `loopback`, `linklocal` and `uniquelocal`.
 */
export type TrustProxy = boolean | number | string | readonly string[];

/** Whether the machine at `address`, `hop` steps from this one, is a trusted proxy. */
export type Trust = (address: string, hop: number) => boolean;

export function compileTrust(setting: TrustProxy | undefined): Trust | undefined {
  if (!setting) return undefined;
  if (setting === true || typeof setting === 'number') return (_, hop) => hop < Number(setting);
  try {
    return proxyAddr().compile(typeof setting === 'string' ? setting.trim().split(/\s*,\s*/) : [...setting]);
  } catch (cause) {
    throw new ApplicationError('bad-argument', `The option "trustProxy" is not understood: ${messageOf(cause)}`);
  }
}

/** The first value of a header, if a trusted proxy sent it. */
export function forwarded(exchange: Exchange, trust: Trust | undefined, header: string): string | undefined {
  const value = trust && exchange.header(header);
  return value && trust?.(exchange.remoteAddress ?? '', 0) ? value.split(',', 1)[0]?.trim() : undefined;
}

/**
 * Returns whether `X-Forwarded-Proto` or `Forwarded` reports https for the first hop, whoever sent it. Use it only
 * where a forged header can harm nobody but its sender.
 */
export function reportsHttps(request: { getHeader(name: string): string | undefined }): boolean {
  return (
    /^https\s*(?:,|$)/i.test(request.getHeader('x-forwarded-proto') ?? '') ||
    /^(?:[^,]*;)?\s*proto="?https"?\s*(?:[;,]|$)/i.test(request.getHeader('forwarded') ?? '')
  );
}

/** The nearest address that is not a trusted proxy. */
export function clientAddress(exchange: Exchange, trust: Trust | undefined): string | undefined {
  if (!trust) return exchange.remoteAddress;
  const headers = { 'x-forwarded-for': exchange.header('x-forwarded-for') };
  const socket = { remoteAddress: exchange.remoteAddress ?? '' };
  return proxyAddr()({ headers, socket } as unknown as IncomingMessage, trust) || undefined;
}
