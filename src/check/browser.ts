import { accessSync, constants, statSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import type { Browser, BrowserType } from 'playwright-core';

export interface BrowserOptions {
  /** The browser's executable. Without it, the PATH and the usual places are searched. */
  path?: string | undefined;
  args?: readonly string[];
}

const COMMANDS = [
  'chromium',
  'chromium-browser',
  'google-chrome',
  'google-chrome-stable',
  'chrome',
];
const MAC_APPLICATIONS = ['Chromium', 'Google Chrome', 'Microsoft Edge'];
const WINDOWS_PROGRAMS = [
  'Chromium/Application/chrome.exe',
  'Google/Chrome/Application/chrome.exe',
  'Microsoft/Edge/Application/msedge.exe',
];

// The browser's own traffic would compete with the page under measurement.
const QUIET = [
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--disable-quic',
  '--no-first-run',
];

function candidates(env: NodeJS.ProcessEnv): string[] {
  const within = (roots: (string | undefined)[], names: string[]): string[] =>
    names.flatMap((name) => roots.flatMap((root) => (root ? [join(root, name)] : [])));
  const path = env.PATH?.split(delimiter) ?? [];

  if (process.platform === 'win32') {
    const roots = [env.PROGRAMFILES, env['PROGRAMFILES(X86)'], env.LOCALAPPDATA];
    const executables = COMMANDS.map((name) => `${name}.exe`);
    return [...within(path, executables), ...within(roots, WINDOWS_PROGRAMS)];
  }
  if (process.platform === 'darwin') {
    const bundles = MAC_APPLICATIONS.map(
      (name) => `Applications/${name}.app/Contents/MacOS/${name}`,
    );
    return [...within(path, COMMANDS), ...within(['/', env.HOME], bundles)];
  }
  return within(path, COMMANDS);
}

function isExecutable(file: string): boolean {
  try {
    accessSync(file, constants.X_OK);
    return statSync(file).isFile();
  } catch {
    return false;
  }
}

/** A given path is never replaced by a browser found elsewhere. */
export function findBrowser(path?: string): string | undefined {
  return (path ? [path] : candidates(process.env)).find(isExecutable);
}

// The proxy does not need the driver, so it is loaded only here.
async function loadDriver(): Promise<BrowserType> {
  try {
    return (await import('playwright-core')).chromium;
  } catch (cause) {
    throw new Error('The browser driver is missing: run "npm install playwright-core".', { cause });
  }
}

export async function launchBrowser({ path, args = [] }: BrowserOptions = {}): Promise<Browser> {
  const executablePath = findBrowser(path);
  if (!executablePath) {
    throw new Error(
      path
        ? `No browser at ${path}: give the path of Chromium's or Chrome's executable.`
        : 'No browser found: install Chromium or Chrome, or give the path of its executable.',
    );
  }
  const driver = await loadDriver();
  return driver.launch({ executablePath, args: [...QUIET, ...args] });
}
