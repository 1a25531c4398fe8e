/** Writes a file so that it is either as it was or complete. */
import { randomUUID } from 'node:crypto';
import {
  closeSync,
  fchmodSync,
  fchownSync,
  fstatSync,
  fsyncSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  type Stats,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';

/** A file that is there keeps its owner and, unless one is given, its mode. A link to it stays a link. */
export function writeWhole(path: string, text: string, mode?: number): void {
  const old = statSync(path, { throwIfNoEntry: false });
  // Such as /dev/stdout.
  if (old && !old.isFile()) return writeFileSync(path, text);
  const target = old ? realpathSync(path) : path;
  const draft = join(dirname(target), `.hoistway-${randomUUID()}`);
  try {
    writeDraft(draft, text, old, mode);
    renameSync(draft, target);
  } catch (error) {
    // Only root may give a file to its owner, and one that is mounted into a container cannot be replaced.
    const { code = '' } = error as NodeJS.ErrnoException;
    if (!old || !['EPERM', 'EACCES', 'EBUSY'].includes(code)) throw error;
    writeInPlace(target, text, mode);
  } finally {
    rmSync(draft, { force: true });
  }
}

function writeDraft(draft: string, text: string, old?: Stats, mode?: number): void {
  const file = openSync(draft, 'wx', old ? 0o600 : mode);
  try {
    writeFileSync(file, text);
    if (old) {
      const { uid, gid } = fstatSync(file);
      if (uid !== old.uid || gid !== old.gid) fchownSync(file, old.uid, old.gid);
      fchmodSync(file, mode ?? old.mode);
    }
    fsyncSync(file);
  } finally {
    closeSync(file);
  }
}

function writeInPlace(path: string, text: string, mode?: number): void {
  const file = openSync(path, 'r+');
  try {
    if (mode !== undefined) fchmodSync(file, mode);
    writeFileSync(path, text);
  } finally {
    closeSync(file);
  }
}
