/** The names by which a script reaches the browser and jQuery, and what each stands for. */
import { Effect } from '../facts.js';

const set = (names: string): Set<string> => new Set(names.split(/\s+/));

export const host = {
  window: Symbol('window'),
  document: Symbol('document'),
  location: Symbol('location'),
  /** The root element, its class list, its style or its data. */
  root: Symbol('root'),
  /** The head, or the first script, beside which loaders put theirs. */
  head: Symbol('head'),
  /** The list whose first item is that. */
  heads: Symbol('heads'),
  ownElement: Symbol('own element'),
  newScript: Symbol('new script'),
  jquery: Symbol('jQuery'),
  /** `jQuery(document)` or `jQuery(window)`. */
  wrapped: Symbol('wrapped'),
  /** What a computed key gave: any function that the script has stored. */
  anyMember: Symbol('any member'),
};

export const hostGlobals = new Map([
  ...[...set('window self globalThis top parent')].map((name) => [name, host.window] as const),
  ['document', host.document],
  ['location', host.location],
  ['jQuery', host.jquery],
  ['$', host.jquery],
]);

/** How a script would name each part that another has left in a variable. */
export const hostExpressions = new Map([
  [host.window, 'window'],
  [host.document, 'document'],
  [host.location, 'location'],
  [host.root, 'document.documentElement'],
  [host.head, 'document.head'],
  [host.jquery, 'jQuery'],
]);

export const documentParts = new Map([
  ['documentElement', host.root],
  ['head', host.head],
  ['scripts', host.heads],
  ['currentScript', host.ownElement],
  ['defaultView', host.window],
  ['location', host.location],
]);

export const queryMethods = set(`querySelector querySelectorAll getElementById
  getElementsByClassName getElementsByTagName getElementsByName`);

/** Any other member of the document may tell how much of it has been parsed. */
export const steadyInDocument = set(`addEventListener removeEventListener attachEvent detachEvent
  dispatchEvent createElement createElementNS createEvent createTextNode createComment
  createDocumentFragment implementation cookie readyState referrer title URL domain baseURI
  characterSet charset compatMode documentMode hidden visibilityState prerendering nodeType`);

export const ownAttributes = set('src id dataset nonce getAttribute hasAttribute tagName');

export const insertions = set(`appendChild insertBefore append prepend before after
  insertAdjacentElement`);

export const rootChanges = set(`add remove toggle replace setAttribute removeAttribute
  toggleAttribute setProperty removeProperty addClass removeClass toggleClass`);

/** Replacing one of these is how a consent tool holds back what the page loads. */
export const guarded = set(`createElement appendChild insertBefore append setAttribute write
  writeln src cookie`);

/** The page may fire these at a listener before the gate, and never again. */
export const earlyEvents = set(`error pagereveal animationstart beforescriptexecute
  securitypolicyviolation unhandledrejection DOMNodeInserted`);

export const listeners = set('addEventListener attachEvent on one delegate live');
/** Without arguments these fire an event, which reaches listeners on the document. */
export const firingMethods = set('click focus blur change submit requestSubmit reset');
export const timers = set('setTimeout setInterval requestIdleCallback');

/** The methods of `jQuery(document)` that only listen. */
export const wrappedListeners = set(`ready bind unbind off click keydown keyup keypress scroll
  resize load mouseup mousedown mousemove ajaxStart ajaxStop ajaxSend ajaxComplete ajaxError
  ajaxSuccess`);

function effects(table: [number, string][]): Map<string, number> {
  return new Map(table.flatMap(([effect, names]) => [...set(names)].map((name) => [name, effect])));
}

/** On any object, since a script can get hold of an element in many ways. */
export const memberEffects = effects([
  [
    Effect.measures,
    `offsetWidth offsetHeight offsetTop offsetLeft offsetParent clientTop clientLeft scrollWidth
    scrollHeight getBoundingClientRect getClientRects getComputedStyle computedStyleMap getBBox
    checkVisibility scrollIntoView elementFromPoint elementsFromPoint`,
  ],
  [Effect.styles, 'insertRule adoptedStyleSheets'],
  [Effect.sheets, 'styleSheets'],
  [Effect.loads, 'getScript'],
  [Effect.opaque, 'globalEval'],
  [Effect.signals, 'dispatchEvent trigger triggerHandler postMessage'],
]);

export const globalEffects = effects([
  [Effect.measures, 'getComputedStyle IntersectionObserver ResizeObserver'],
  [Effect.viewport, 'innerWidth innerHeight'],
  [Effect.signals, 'dispatchEvent postMessage'],
]);

/** The language's own methods. A call of one is no sign of a function stored under a computed key. */
export const builtInMethods = new Set(
  [Object, Array, String, Number, RegExp, Date, Map, Set, Promise, JSON, Math]
    .flatMap((kind) => [kind, 'prototype' in kind ? (kind.prototype as object) : {}])
    .flatMap((holder) => Object.getOwnPropertyNames(holder)),
);

/** What old browsers lacked, beside the language's own methods. */
const polyfilled = set(`matches matchesSelector msMatchesSelector webkitMatchesSelector closest
  remove append prepend before after replaceWith replaceChildren contains classList addEventListener
  removeEventListener dispatchEvent preventDefault stopPropagation requestAnimationFrame
  cancelAnimationFrame matchMedia getComputedStyle bind log warn error info debug`);

/** Whether every current browser has the property, so that a polyfill for it does nothing. */
export function isStandard(name: string): boolean {
  return builtInMethods.has(name) || polyfilled.has(name);
}
