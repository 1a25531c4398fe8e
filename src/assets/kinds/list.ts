import type { Kind } from './kind.js';
import { media } from './media.js';
import { script } from './script.js';
import { sheet } from './sheet.js';

export const kinds = {
  sheet,
  classic: script('classic'),
  module: script('module'),
  media,
};

export type KindName = keyof typeof kinds;
type Gives<Given> = Given extends Kind<infer Asset, infer Reason> ? Asset | Reason : never;
export type Loaded<Name extends KindName = 'sheet'> = Gives<(typeof kinds)[Name]>;

export type Found = Loaded<KindName>;
export type Asset = Exclude<Found, string>;
export type AssetReason = Extract<Found, string>;
/** A kind of any asset. Its methods must be given only assets that the same kind has read. */
export type AnyKind = Kind<Asset, AssetReason>;

export function weigh(kind: AnyKind, found: Found): number {
  return typeof found === 'string' ? 1024 : kind.weigh(found);
}

export function identify(kind: AnyKind, found: Found): string {
  return typeof found === 'string' ? found : kind.identify(found);
}
