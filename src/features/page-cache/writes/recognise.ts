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
  /^((?:\/[\w-]+)*)\/wp-admin\/(?:network\/)?(?:admin|async-upload|comment|customize|edit(?:-comments|-tags)?|import|media-new|nav-menus|options(?:-\w+)?|plugins?(?:-editor)?|post(?:-new)?|settings|site-(?:editor|info|settings)|term|themes?(?:-editor)?|tools|update(?:-core)?|upload|user-edit|users|widgets)\.php$/;
const ajax = /\/wp-admin\/admin-(?:ajax|post)\.php$/;
const guardedRoute = /^\/(?:wp\/v2|wc\/v\d)\//;
const idleRoute =
  /\/(?:autosaves|users\/me|block-renderer|widget-types|oembed|wc\/store|(?<!\/wp\/v2\/)tracks)(?:\/|$)/;
const checkoutRoute = /^\/wc\/store(?:\/v\d+)?\/checkout(?:\/\d+)?\/?$/;
const idleAction =
  /heartbeat|(?<![a-z])(?:un)?lock|nonce|autosave|dismiss|pointer|meta-box-order|closed-postboxes|hidden-columns|compression-test|health-check/i;
const readingAction =
  /(?:^|[_-])(?:get|query|fetch|search|check|load|render|parse|track|log|poll)(?:$|[_-])/i;
const changingAction = /(?:^|[_-])(?:save|update|delete|replace)(?:$|[_-])/i;
const writingAction =
  /save|update|delete|trash|edit|publish|import|install|activate|clear|flush|purge|regenerate|order|comment|(?:^|[_-])(?:add|set|remove|link|feature)[_-]/i;

/** PHP reads these characters of a parameter's name as `_`, and takes the last of a name. */
function parameter({ query }: Asked, name: string): string | undefined {
  return [...query].findLast(([key]) => key.trimStart().replace(/[. []/g, '_') === name)?.[1];
}

function routeOf(asked: Asked): string | undefined {
  return parameter(asked, 'rest_route') ?? /\/wp-json(\/.*)/.exec(asked.path)?.[1];
}

function isReading(asked: Asked): boolean {
  const override = parameter(asked, '_method') ?? joined(asked.headers['x-http-method-override']);
  const method = (routeOf(asked) === undefined ? undefined : override) ?? asked.method;
  return /^(GET|HEAD|OPTIONS)$/i.test(method);
}

export const isAjax = ({ path }: Asked): boolean => ajax.test(path);

/** Whether it can be any of the things below. Links in wp-admin change things too, with a nonce. */
export function mayMatter(method: string, target: string): boolean {
  return !/^(GET|HEAD|OPTIONS)$/.test(method) || /\/wp-admin\/|wc[-_]api/.test(target);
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

/** How likely it is to change pages, if an editor sent it. */
export function intentOf(asked: Asked, form: Form): 'writes' | 'may-write' | undefined {
  const { path, query, headers } = asked;
  if (isReading(asked) && ![...query.keys()].some((key) => /nonce|^security$/.test(key)))
    return undefined;
  if (isAjax(asked)) {
    const action = form.action ?? query.get('action') ?? '';
    if (action === 'elementor_ajax') return form.saves ? 'writes' : undefined;
    if (idleAction.test(action)) return undefined;
    if (readingAction.test(action)) return changingAction.test(action) ? 'may-write' : undefined;
    return writingAction.test(action) ? 'writes' : 'may-write';
  }
  if (screen.test(path) || (isReading(asked) && /\/wp-admin\/[\w/-]+\.php$/.test(path)))
    return 'writes';
  if (isReading(asked) || query.has('wc-ajax') || /wp-(login|cron)\.php$/.test(path))
    return undefined;
  const route = routeOf(asked);
  if (route !== undefined && idleRoute.test(route)) return undefined;
  const isFromAdmin = /\/wp-admin\/|[?&](fl_builder|et_fb|bricks|ct_builder|tve)\b/.test(
    joined(headers.referer) ?? '',
  );
  const isApi = route !== undefined && (guardedRoute.test(route) || 'authorization' in headers);
  return isFromAdmin || isApi ? 'writes' : 'may-write';
}

export const isXmlRpc = ({ path }: Asked): boolean => path.endsWith('/xmlrpc.php');

/** Its login is in the request's body, and its refusal in the answer's. */
export function isXmlRpcWrite({ call = '' }: Form, body = ''): boolean {
  return (
    /\.(?:new|edit|delete|set|publish|restore)/.test(call) &&
    body.includes('<methodResponse>') &&
    !body.includes('<fault>')
  );
}

/** Only this answer's body tells an order from a refusal. */
export const isClassicCheckout = ({ query }: Asked): boolean => query.get('wc-ajax') === 'checkout';

export function isOrder(asked: Asked, { statusCode, headers }: Answer, body = ''): boolean {
  if (statusCode >= 400) return false;
  if (isClassicCheckout(asked)) return /"result"\s*:\s*"success"/.test(body);
  if (/[?&]key=wc_order_/.test(joined(headers.location) ?? '')) return true;
  // The block checkout saves its fields to the same route, with another method.
  const override = joined(asked.headers['x-http-method-override']) ?? asked.method;
  return override === 'POST' && checkoutRoute.test(routeOf(asked) ?? '');
}

/** Where a comment that is not held for moderation now shows. */
export function commentedPage({ path }: Asked, { headers }: Answer): string | undefined {
  const location = joined(headers.location) ?? '';
  const isShown = /#comment-\d/.test(location) && !location.includes('unapproved=');
  return isShown && path.endsWith('/wp-comments-post.php') ? location : undefined;
}
