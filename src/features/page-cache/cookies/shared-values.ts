/** Finds the cookies' values that many visitors share, and which are therefore choices. */
import { MiB } from '../../../settings/shapes.js';
import { boundedMap } from '../bounded.js';

/** So many witnesses make a value shared, among the latest ones of its name. */
const [minWitnesses, maxWitnesses] = [4, 32];
const maxValues = 8;

const personalName =
  /sess|auth|token|nonce|[cx]srf|log(ged|_?in)|sign_?in|cart|basket|pass(w|$)|comment|user(name|$)|(^|[^a-z]|s|u|user)id$/i;
/** A random text, a hash, a UUID or a time. */
const ownValue = /(?=[a-z]{0,15}\d)[a-z\d]{16}|(?=[a-f]{0,7}\d)[\da-f]{8}/i;

export const looksPersonal = (name: string): boolean => personalName.test(name);
export const looksRandom = (text: string): boolean => ownValue.test(text);

/** A visitor who changes networks would otherwise be witness enough to a value of their own. */
export const mayBeShared = (name: string, value: string): boolean =>
  name !== '' && value.length <= 100 && !looksPersonal(name) && !looksRandom(value);

interface Seen {
  /** Each witness has one value, its latest, so that nobody outweighs the others. */
  byWitness: Map<string, string>;
  shared: Set<string>;
}

export class SharedValues {
  private readonly names = boundedMap<Seen>(4 * MiB, { valueBytes: 4096 });

  has(host: string, name: string, value: string): boolean {
    return this.names.get(`${host} ${name}`)?.shared.has(value) === true;
  }

  /** The names that have a shared value on any host. */
  list(): string[] {
    return [...this.names.entries()].flatMap(([key, { shared }]) =>
      shared.size > 0 ? key.slice(key.indexOf(' ') + 1) : [],
    );
  }

  note(host: string, name: string, value: string, witness: string): void {
    if (!mayBeShared(name, value)) return;
    const key = `${host} ${name}`;
    const seen: Seen = this.names.get(key) ?? { byWitness: new Map(), shared: new Set() };
    this.names.set(key, seen);
    const { byWitness, shared } = seen;
    // A slice would keep the whole header alive.
    byWitness.set(witness, structuredClone(value));
    if (byWitness.size > maxWitnesses) byWitness.delete(byWitness.keys().next().value!);

    const values = [...byWitness.values()];
    const distinct = new Set(values).size;
    // Among many values of their own, a few visitors may have the same one by chance.
    const isChoice = distinct <= maxValues && distinct <= values.length / 2;
    const isCommon = values.filter((one) => one === value).length >= minWitnesses;
    if (isChoice && isCommon && shared.size < maxValues) shared.add(byWitness.get(witness)!);
  }
}
