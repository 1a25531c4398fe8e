/**
 * What a request may change, by how WordPress, WooCommerce and Elementor ask. Anyone can send any
 * request with any cookie, so only the origin's answer can show that it came from an editor.
 */
import { type Headers, joined } from '../../../http/headers.js';
import type { Form } from './form.js';

export interface Asked {
  method: string;
  path: string;
  query: URLSearchParams;
  headers: Headers;
}

export interface Answer {
  statusCode: number;
  headers: Headers;
}

/** Each turns away whoever may not edit. The dashboard and the profile are open to any user. */
const screen =
  /^((?:\/(?![^/]*\.php\/)[^/]+)*)\/wp-admin\/(?:network\/)?(?:admin|async-upload|comment|customize|edit(?:-comments|-tags)?|import|media-new|nav-menus|options(?:-\w+)?|plugins?(?:-editor)?|post(?:-new)?|settings|site-(?:editor|info|settings)|term|themes?(?:-editor)?|tools|update(?:-core)?|upload|user-edit|users|widgets)\.php$/;
const ajax = /\/wp-admin\/admin-(?:ajax|post)\.php$/;
const guardedRoute = /^\/(?:wp\/v2|wc\/v\d)\//;
const checkoutRoute = /^\/wc\/store(?:\/v\d+)?\/checkout(?:\/\d+)?\/?$/;
/** Routes and actions that an editor's browser calls by itself, or that change nothing for others. */
const idle =
  /heartbeat|(?<![a-z])(?:(?:un)?lock|cart)|nonce|autosave|dismiss|pointer|meta-box-order|closed-postboxes|hidden-columns|compression-test|health-check|\/(?:users\/me|block-renderer|widget-types|oembed|wc\/store|(?<!\/wp\/v2\/)tracks)(?:\/|$)/i;
const savingAction = /save|update|delete|trash|edit|publish|replace|import/i;
const readingAction =
  /(?:^|[_-])(?:get|query|fetch|search|check|load|render|parse|track|log|poll)(?:$|[_-])/i;

/** PHP reads these characters of a parameter's name as `_`, and takes the last of a name. */
function parameter({ query }: Asked, name: string): string | undefined {
  return [...query].findLast(([key]) => key.trimStart().replace(/[. []/g, '_') === name)?.[1];
}

function routeOf(asked: Asked): string | undefined {
  return parameter(asked, 'rest_route') ?? /\/wp-json(\/.*)/.exec(asked.path)?.[1];
}

export function isReading(asked: Asked): boolean {
  const override = parameter(asked, '_method') ?? joined(asked.headers['x-http-method-override']);
  const method = (routeOf(asked) === undefined ? undefined : override) ?? asked.method;
  return /^(GET|HEAD|OPTIONS)$/i.test(method);
}

export const isAjax = ({ path }: Asked): boolean => ajax.test(path);

/** Whether it can be any of the things below. Links in wp-admin change things too, with a nonce. */
export function mayMatter(method: string, target: string): boolean {
  return (
    !/^(GET|HEAD|OPTIONS)$/.test(method) || /\/wp-admin\/|wc[-_]api|\/wp-cron\.php/.test(target)
  );
}

export function isAccepted({ statusCode, headers }: Answer): boolean {
  return statusCode < 400 && !/wp-login\.php|reauth=1/.test(joined(headers.location) ?? '');
}

/** Whether the origin answered as it does only to someone who may edit. */
export function showsEditor(asked: Asked, answer: Answer): boolean {
  const { statusCode, headers } = answer;
  if (!isAccepted(answer)) return false;
  const [isScreen, folder] = screen.exec(asked.path) ?? [];
  if (isScreen) {
    // Below a folder that is no site, WordPress takes the path for a page's.
    if (folder && !/no-cache/.test(joined(headers['cache-control']) ?? '')) return false;
    if (statusCode < 300) return !folder || headers['x-frame-options'] !== undefined;
    const to = URL.parse(joined(headers.location) ?? '', `http://site${asked.path}`);
    return to?.pathname.startsWith(`${folder}/wp-admin/`) === true;
  }
  // An envelope is a 200 whatever it holds, and a form's fields can name another route.
  const isForm = /form/i.test(joined(asked.headers['content-type']) ?? '');
  return (
    guardedRoute.test(routeOf(asked) ?? '') &&
    !/\/users\/me|\/comments\/?$/.test(routeOf(asked)!) &&
    !isReading(asked) &&
    parameter(asked, '_envelope') === undefined &&
    (statusCode === 201 || (statusCode < 300 && !isForm && isJson(headers)))
  );
}

const isJson = (headers: Headers): boolean => /json/.test(joined(headers['content-type']) ?? '');

/** Whether it would change pages if an editor sent it. Whatever else is accepted only casts a doubt. */
export function intentOf(asked: Asked, form: Form): 'writes' | 'may-write' | undefined {
  const { path, query, headers } = asked;
  if (isReading(asked) && !isLinkToWrite(asked)) return undefined;
  if (isAjax(asked)) {
    const action = actionOf(asked, form);
    if (action === 'elementor_ajax') return form.saves && !form.isIdle ? 'writes' : undefined;
    if (idle.test(action)) return undefined;
    if (readingAction.test(action)) return savingAction.test(action) ? 'may-write' : undefined;
    return savingAction.test(action) ? 'writes' : 'may-write';
  }
  if (isReading(asked) || screen.test(path)) return 'writes';
  const route = routeOf(asked) ?? '';
  if (query.has('wc-ajax') || /wp-(login|cron|comments-post)\.php$/.test(path)) return undefined;
  if (idle.test(route)) return undefined;
  const isApi = guardedRoute.test(route) || (route !== '' && 'authorization' in headers);
  return isApi ? 'writes' : 'may-write';
}

/** A search in a list of posts has a nonce too, and -1 for its action. */
function isLinkToWrite({ path, query }: Asked): boolean {
  const actions = [...query.getAll('action'), ...query.getAll('action2')];
  const isSearch = actions.length > 0 && actions.every((one) => one === '-1');
  const hasNonce = [...query.keys()].some((key) => /nonce|^security$/.test(key));
  return path.includes('/wp-admin/') && hasNonce && (!isSearch || query.has('delete_all'));
}

export const isFromEditor = ({ headers }: Asked): boolean =>
  /\/wp-admin\/|[?&](fl_builder|et_fb|bricks|ct_builder|tve)\b/.test(joined(headers.referer) ?? '');

const actionOf = ({ query }: Asked, form: Form): string =>
  form.action ?? query.get('action') ?? query.get('wc-ajax') ?? '';

/** The same for all requests that one script sends, whichever page or post they are about. */
export const kindOf = (asked: Asked, form: Form): string =>
  `${routeOf(asked) ?? (/\.php$/.test(asked.path) ? asked.path : '')} ${actionOf(asked, form)}`.replace(
    /\d+/g,
    '',
  );

/** The ids in the route, the query, the form and the redirect. One too many costs only a fetch. */
export function postsNamed(asked: Asked, form: Form, answer: Answer | undefined): number[] {
  const inRoute = routeOf(asked)?.match(/(?<=\/)\d+(?=\/|$)/g) ?? [];
  const urls = `?${asked.query.toString()}&${joined(answer?.headers.location)}`;
  const inUrls = urls.match(/(?<=[?&](?:post(?:%5B\d*%5D)?|product_id)=)\d+/g) ?? [];
  return [...new Set([...inRoute, ...inUrls, ...form.posts].map(Number))].filter(Number.isFinite);
}

export const isXmlRpc = ({ path }: Asked): boolean => path.endsWith('/xmlrpc.php');

/** Its login is in the request's body, and its refusal in the answer's. */
export function isXmlRpcWrite({ saves, isIdle }: Form, body = ''): boolean {
  return (
    Boolean(saves) && !isIdle && body.includes('<methodResponse>') && !body.includes('<fault>')
  );
}

/** Only this answer's body tells an order from a refusal. */
export const isClassicCheckout = ({ query }: Asked): boolean => query.get('wc-ajax') === 'checkout';

/** Without an answer, a checkout is taken to have gone through. */
export function isOrder(asked: Asked, answer: Answer | undefined, body = ''): boolean {
  if (answer && answer.statusCode >= 400) return false;
  if (isClassicCheckout(asked)) return !answer || /"result"\s*:\s*"success"/.test(body);
  if (/[?&]key=wc_order_/.test(joined(answer?.headers.location) ?? '')) return true;
  // The block checkout saves its fields to the same route, with another method.
  const override = joined(asked.headers['x-http-method-override']) ?? asked.method;
  return override === 'POST' && checkoutRoute.test(routeOf(asked) ?? '');
}
