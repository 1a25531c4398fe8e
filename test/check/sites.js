import { answer, startOrigin } from '../support/servers.js';
import { launch } from '../cli/command.js';

/** A site of fixed files. A value is a listener, or a body whose type follows from its path. */
export function startFiles(t, files, options) {
  const typeOf = (path) => (path.endsWith('.css') ? 'text/css' : 'text/html; charset=utf-8');
  const script = Object.entries(files).map(([path, body]) => [
    path,
    typeof body === 'function' ? body : answer(body, { 'content-type': typeOf(path) }),
  ]);
  return startOrigin(t, Object.fromEntries(script), options);
}

/** Runs the command to its end. */
export const run = (t, args, env) => launch(t, args, { env }).ended;
