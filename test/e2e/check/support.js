import { run, startFiles } from '../../check/sites.js';
import { answer } from '../../support/servers.js';
import { findHeadlessShell } from '../support/browser.js';

export const environment = { HOME: process.env.HOME, HOISTWAY_CHECK_BROWSER: process.env.CHROMIUM };

/** For a site that names no host but the test's own. */
export const checkAllHosts = (t, args, env) =>
  run(t, ['check', ...args], { ...environment, ...env });
export const check = (t, args, env) => checkAllHosts(t, ['--block-other-hosts', ...args], env);

/** Halves a check's processor time, for a test that needs nothing of the browser but its engine. */
export const IN_SHELL = { HOISTWAY_CHECK_BROWSER: findHeadlessShell() };

/** Checks a site of these files, and gives the command's result with the members of its JSON. */
export async function checked(t, files, args = [], env = {}) {
  const site = await startFiles(t, { '/a.css': 'img{max-width:100%}', ...files });
  const { stdout, ...rest } = await check(t, [site.url, '--json', ...args], env);
  return { ...rest, ...JSON.parse(stdout) };
}

export const script = (path) => `<script src="${path}"></script>`;
export const scriptFile = (text) => answer(text, { 'content-type': 'text/javascript' });

/** Plants a fault: Hoistway reads a file that does nothing, and so misjudges what the browser runs. */
export const misread = (text) => (request, response) =>
  scriptFile(request.headers['user-agent'] === 'Hoistway' ? ';' : text)(request, response);
