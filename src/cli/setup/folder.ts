/** Writes the files, and none of them if one would replace something else unasked. */
import { chmodSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileFault } from '../../errors.js';

export interface NewFile {
  /** The path within the folder. */
  name: string;
  text: string;
  isSecret?: boolean;
  /** The owner adds to it, so it is written only where there is none. */
  isOwners?: boolean;
}

function faultAt(path: string, error: unknown): Error {
  const { code, message } = error as NodeJS.ErrnoException;
  const causes: Record<string, string> = {
    EACCES: 'This user may not read or write there. Use sudo, or choose another folder with --to.',
    ENOTDIR: 'A file stands where a folder of this path should be.',
    EISDIR: 'A folder stands where this file should be.',
  };
  return fileFault(path, causes[code ?? ''] ?? message, error);
}

function textAt(path: string): string | undefined {
  try {
    return readFileSync(path, 'utf8');
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
    throw faultAt(path, error);
  }
}

/** The service and the front run as other users, so the modes do not follow the umask. */
function write(path: string, { text, isSecret }: NewFile): void {
  const mode = isSecret ? 0o600 : 0o644;
  try {
    if (mkdirSync(dirname(path), { recursive: true })) chmodSync(dirname(path), 0o755);
    writeFileSync(path, text, { mode });
    chmodSync(path, mode);
  } catch (error) {
    throw faultAt(path, error);
  }
}

/** Returns the names of the files that were new or different. */
export function writeFolder(folder: string, files: NewFile[], mayReplace: boolean): string[] {
  const changed = files
    .map((file) => ({ ...file, old: textAt(join(folder, file.name)) }))
    .filter(({ text, old, isOwners }) => (isOwners ? old === undefined : old !== text));
  const inTheWay = changed.filter(({ old }) => old !== undefined).map(({ name }) => name);
  if (inTheWay.length > 0 && !mayReplace)
    throw fileFault(
      folder,
      `Nothing was written, because other contents stand in ${inTheWay.join(', ')}. Add --force to replace them, or choose another folder with --to.`,
    );
  for (const file of changed) write(join(folder, file.name), file);
  return changed.map(({ name }) => name);
}
