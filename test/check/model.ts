/** The types and data that the cases in `cases.ts` are written against. */
export const MODEL = `
import type { Markup } from 'albatross-ts';

export interface Room {
  readonly id: number;
  /** As it stands on the door. */
  name: string;
  seats: number;
  hasScreen: boolean;
  keeper: Person | null;
  tags: string[];
  note?: string;
}
export interface Person { name: string; email: string | undefined; born: Date }
export type Shape = { kind: 'circle'; radius: number } | { kind: 'square'; side: number } | { kind: 'dot' };
export type Result = { ok: true; value: Room } | { ok: false; error: string };
export type Outcome = { error: string; room?: undefined } | { error?: undefined; room: Room };
export interface Folder { title: string; children: (Folder | Leaf)[] }
export interface Leaf { title: string; bytes: number }
type Nested = [number, Nested[]];
export enum Level { Low, High }

export class Account {
  nickname?: string;
  #secret = 1;
  constructor(readonly login: string) {}
  get initials(): string { return this.login + this.#secret; }
  greet(greeting: string, times = 1): string { return greeting.repeat(times); }
}
export class Money {
  constructor(readonly cents: number) {}
  __add__(other: Money): Money { return other; }
}
export class Bag {
  *[Symbol.iterator](): Generator<Room> {}
}
export class Rooms extends Array<Room> { floor = 1; }

export declare const data: {
  title: string;
  count: number;
  flag: boolean;
  room: Room;
  maybe: Room | undefined;
  rooms: Room[];
  sparse: readonly (Room | null)[];
  maybeRooms: Room[] | null;
  shape: Shape;
  shapes: Shape[];
  result: Result;
  outcome: Outcome;
  status: 'draft' | 'approved';
  level: Level;
  id: string & { brand: 'id' };
  either: string | string[];
  who: Account | Room;
  account: Account;
  Account: typeof Account;
  money: Money;
  bag: Bag;
  floor: Rooms;
  byId: Map<number, Room>;
  byName: Map<string, Room>;
  labels: Set<string>;
  errors: Record<string, string>;
  pair: [Room, number];
  nested: Nested;
  order: { items: Room[]; total: number };
  root: Folder;
  when: Date;
  html: Markup;
  later: Promise<Room>;
  stream: AsyncIterable<Room>;
  anything: any;
  mystery: unknown;
  thing: object;
  failure: Error;
  search: URLSearchParams;
  dayName(day: string, options?: { short?: boolean; locale?: string }): string;
  seatsOf(room: Room): number;
  total(...amounts: number[]): number;
  findRoom(id: number): Room | undefined;
  loadRooms(): Promise<Room[]>;
  first<Item>(items: readonly Item[]): Item;
  groupBy<Item, Key>(items: Item[], key: (item: Item) => Key): Map<Key, Item[]>;
  show(value: number): string;
  show(value: Date, zone: string): string;
  isRoom(value: unknown): value is Room;
  pick(status: 'draft' | 'approved'): string;
  countItems<Item>(holder: { items: Item[] }): number;
  styled(options: { kind: 'circle' | 'square' }, title: string | undefined): string;
  plain: { kind: string; extra: number };
  pet: { sort: string; barks: boolean } | { sort: string; purrs: boolean };
  kindOf(shape: Shape): string;
  onDone: (() => string) | undefined;
};
`;
