import { NOT_IMPLEMENTED } from '../../values/index.js';

/** A value that never changes, and that compares and hashes by one number. */
export abstract class Ordered {
  /** Values can be ordered when they are of one family. `other` is the value that this one is compared with. */
  protected abstract _key(other?: Ordered): readonly [family: string, rank: number | bigint];

  /** Orders the views of Temporal values that differ by less than a microsecond. */
  protected _getNanosecond(): number {
    return 0;
  }

  /** Lets a class explain why it cannot be ordered against another family. */
  protected _refuseOrder(_other: unknown): typeof NOT_IMPLEMENTED {
    return NOT_IMPLEMENTED;
  }

  #difference(other: unknown): number | undefined {
    if (!(other instanceof Ordered)) return undefined;
    const [[family, rank], [otherFamily, otherRank]] = [this._key(other), other._key(this)];
    if (family !== otherFamily) return undefined;
    return Number(rank > otherRank) - Number(rank < otherRank) || this._getNanosecond() - other._getNanosecond();
  }

  #order(other: unknown, holds: (difference: number) => boolean): unknown {
    const difference = this.#difference(other);
    return difference === undefined ? this._refuseOrder(other) : holds(difference);
  }

  __eq__(other: unknown): boolean {
    return this.#difference(other) === 0;
  }

  __lt__(other: unknown): unknown {
    return this.#order(other, (difference) => difference < 0);
  }

  __le__(other: unknown): unknown {
    return this.#order(other, (difference) => difference <= 0);
  }

  __gt__(other: unknown): unknown {
    return this.#order(other, (difference) => difference > 0);
  }

  __ge__(other: unknown): unknown {
    return this.#order(other, (difference) => difference >= 0);
  }

  __hash__(): string {
    return `${this._key()},${this._getNanosecond()}`;
  }

  __str__(): string {
    return this.toString();
  }
}
