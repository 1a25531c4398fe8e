import { run } from '../../check/sites.js';
import { answer } from '../../support/servers.js';

export const environment = { HOME: process.env.HOME, HOISTWAY_CHECK_BROWSER: process.env.CHROMIUM };

/** For a site that names no host but the test's own. */
export const checkAllHosts = (t, args, env) =>
  run(t, ['check', ...args], { ...environment, ...env });
export const check = (t, args, env) => checkAllHosts(t, ['--block-other-hosts', ...args], env);

export const script = (path) => `<script src="${path}"></script>`;
export const scriptFile = (text) => answer(text, { 'content-type': 'text/javascript' });

/** Plants a fault: Hoistway reads a file that does nothing, and so misjudges what the browser runs. */
export const misread = (text) => (request, response) =>
  scriptFile(request.headers['user-agent'] === 'Hoistway' ? ';' : text)(request, response);
