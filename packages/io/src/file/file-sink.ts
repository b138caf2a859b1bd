import type { Stats } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { ActiveTagsError, type Sink } from '@active-tags/xml';
import { draftPath, releaseDraft, removeDraft, sweepDrafts, watchDraft } from './drafts.ts';
import { attempt, fileError } from './errors.ts';
import { fs, stat } from './system.ts';

/** A smaller output touches the disk only when it is complete. */
const HELD_IN_MEMORY = 256 * 1024;
const MOST_LINKS = 40;

export interface FileOptions {
  readonly append?: boolean;
  /** The mode of the file if it is new, before the umask. */
  readonly mode?: number;
}

/**
 * Writes a file whole or not at all: to a draft beside it, which then takes its place. A writer that never waits, such
 * as XSLT, cannot hear a signal to remove a draft, so its bytes go to a spool without a name, which no kill can leave.
 */
export class FileSink implements Sink {
  readonly #path: string;
  readonly #options: FileOptions;
  readonly #existing: Stats | undefined;
  #held: (string | Uint8Array)[] = [];
  #heldSize = 0;
  #descriptor: number | undefined;
  /** What the descriptor is open on. One that is `inherited` is the process's, and stays open. */
  #medium: 'memory' | 'spool' | 'draft' | 'device' | 'inherited' = 'memory';
  #draft: string | undefined;

  constructor(path: string, options: FileOptions = {}) {
    this.#options = options;
    this.#path = path;
    this.#existing = attempt('write', path, () => stat(path));
    if (this.#existing?.isDirectory() || /[\\/]$/.test(path)) throw fileError({ code: 'EISDIR' }, 'write', path);
    if (this.#existing && !this.#existing.isFile()) {
      // A device or a pipe cannot be replaced.
      this.#descriptor = attempt('write', path, () => fs.openSync(path, 'w'));
      this.#medium = 'device';
    } else if (this.#existing && descriptorNamed(path) !== undefined) {
      // Nor can the file that a shell has redirected to, perhaps with >>.
      this.#descriptor = descriptorNamed(path);
      this.#medium = 'inherited';
    } else {
      this.#path = attempt('write', path, () => followLinks(path));
      // Renaming would replace even a file that its owner has made read-only.
      if (this.#existing) attempt('write', path, () => fs.accessSync(path, fs.constants.W_OK));
    }
  }

  write(chunk: string | Uint8Array): void {
    this.#held.push(chunk);
    this.#heldSize += chunk.length;
    if (this.#descriptor === undefined && this.#heldSize < HELD_IN_MEMORY) return;
    attempt('write', this.#path, () => this.#writeHeld(this.#descriptor ?? this.#openSpool()));
  }

  drain(): undefined {
    // Only a writer that asks this lets the event loop turn, without which a signal listener would block Ctrl-C.
    if (this.#medium !== 'spool' || this.#descriptor === undefined || this.#adds) return;
    attempt('write', this.#path, () => this.#openDraft(watchDraft));
  }

  close(): Promise<void> | undefined {
    try {
      return this.#complete();
    } catch (error) {
      throw fileError(error, 'write', this.#path);
    } finally {
      this.abort();
    }
  }

  abort(): void {
    this.#held = [];
    try {
      this.#closeDescriptor();
    } catch {
      // The output is given up anyway.
    }
    if (this.#draft) removeDraft(this.#draft);
    this.#draft = undefined;
  }

  get #adds(): boolean {
    return this.#options.append === true && this.#existing !== undefined;
  }

  #create(path: string, mode: number): number {
    if (!this.#existing) fs.mkdirSync(dirname(path), { recursive: true });
    try {
      return fs.openSync(path, 'wx+', mode);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EACCES') throw error;
      throw new ActiveTagsError(
        'io:denied',
        `Cannot write ${this.#path}: permission to add a file to its directory is denied.`,
      );
    }
  }

  #openSpool(): number {
    const path = draftPath(this.#path);
    this.#descriptor = this.#create(path, 0o600);
    this.#medium = 'spool';
    fs.unlinkSync(path);
    return this.#descriptor;
  }

  /** Goes on in a draft, which starts with what was spooled. */
  #openDraft(onCreate?: (draft: string) => void): void {
    const [spool, existing, draft] = [this.#descriptor, this.#existing, draftPath(this.#path)];
    sweepDrafts(this.#path);
    this.#descriptor = this.#create(draft, existing ? 0o600 : (this.#options.mode ?? 0o666));
    this.#medium = 'draft';
    this.#draft = draft;
    try {
      onCreate?.(draft);
      if (existing) keepOwnerAndMode(this.#descriptor, existing);
      if (spool !== undefined) copyContent(spool, this.#descriptor);
    } finally {
      if (spool !== undefined) fs.closeSync(spool);
    }
  }

  #writeHeld(descriptor: number): void {
    for (const chunk of this.#held.splice(0)) fs.writeFileSync(descriptor, chunk);
    this.#heldSize = 0;
  }

  #closeDescriptor(): void {
    const descriptor = this.#descriptor;
    this.#descriptor = undefined;
    if (descriptor !== undefined && this.#medium !== 'inherited') fs.closeSync(descriptor);
  }

  #complete(): Promise<void> | undefined {
    if (this.#medium === 'memory' || this.#medium === 'spool') {
      if (this.#adds) return void this.#addToExisting();
      this.#openDraft();
    }
    this.#writeHeld(this.#descriptor as number);
    this.#closeDescriptor();
    const draft = this.#draft;
    if (!draft) return undefined;
    fs.renameSync(draft, this.#path);
    this.#draft = undefined;
    return releaseDraft(draft);
  }

  /** Copying the old content for each line of a log would be quadratic, so a failure cuts the file back instead. */
  #addToExisting(): void {
    const target = fs.openSync(this.#path, 'a');
    const { size } = fs.fstatSync(target);
    try {
      if (this.#descriptor !== undefined) copyContent(this.#descriptor, target);
      this.#writeHeld(target);
    } catch (error) {
      fs.ftruncateSync(target, size);
      throw error;
    } finally {
      fs.closeSync(target);
    }
  }
}

function descriptorNamed(path: string): number | undefined {
  const [, name, number] = /^\/(?:dev\/(stdout|stderr)|(?:dev|proc\/self)\/fd\/(\d+))$/.exec(path) ?? [];
  return name ? (name === 'stdout' ? 1 : 2) : number === undefined ? undefined : Number(number);
}

function copyContent(from: number, to: number): void {
  const buffer = Buffer.allocUnsafe(HELD_IN_MEMORY);
  for (let position = 0, length = 1; length > 0; position += length) {
    length = fs.readSync(from, buffer, 0, buffer.length, position);
    fs.writeFileSync(to, buffer.subarray(0, length));
  }
}

function keepOwnerAndMode(descriptor: number, { uid, gid, mode }: Stats): void {
  try {
    fs.fchownSync(descriptor, uid, gid);
  } catch {
    // Only root may give a file away.
  }
  fs.fchmodSync(descriptor, mode & 0o7777);
}

/** The file that a path leads to, even if it does not exist yet. */
function followLinks(path: string): string {
  let target = path;
  for (
    let count = 0;
    count < MOST_LINKS && fs.lstatSync(target, { throwIfNoEntry: false })?.isSymbolicLink();
    count++
  ) {
    target = resolve(fs.realpathSync(dirname(target)), fs.readlinkSync(target));
  }
  return target;
}
