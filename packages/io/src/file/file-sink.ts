import type { Stats } from 'node:fs';
import { dirname, resolve } from 'node:path';
import type { Sink } from '@active-tags/xml';
import { draftPath, forgetDraft, removeDraft, sweepDrafts, watchDraft } from './drafts.ts';
import { attempt, fileError } from './errors.ts';
import { fs, stat } from './system.ts';

/** A smaller output touches the disk only when it is complete. */
const HELD_IN_MEMORY = 256 * 1024;
const MOST_LINKS = 40;

/** Writes a file whole or not at all: to a draft beside it, which then takes its place. */
export class FileSink implements Sink {
  readonly #path: string;
  readonly #append: boolean;
  readonly #existing: Stats | undefined;
  #held: (string | Uint8Array)[] = [];
  #heldSize = 0;
  #descriptor: number | undefined;
  #draft: string | undefined;

  constructor(path: string, append: boolean) {
    this.#append = append;
    this.#existing = attempt('write', path, () => stat(path));
    if (this.#existing?.isDirectory() || /[\\/]$/.test(path)) throw fileError({ code: 'EISDIR' }, 'write', path);
    if (this.#existing && !this.#existing.isFile()) {
      // A device or a pipe cannot be replaced.
      this.#path = path;
      this.#descriptor = attempt('write', path, () => fs.openSync(path, 'w'));
      return;
    }
    this.#path = followLinks(path);
    // Renaming would replace even a file that its owner has made read-only.
    if (this.#existing) attempt('write', path, () => fs.accessSync(path, fs.constants.W_OK));
  }

  write(chunk: string | Uint8Array): void {
    this.#held.push(chunk);
    this.#heldSize += chunk.length;
    if (this.#descriptor === undefined && this.#heldSize < HELD_IN_MEMORY) return;
    attempt('write', this.#path, () => {
      if (this.#descriptor === undefined) sweepDrafts(this.#path);
      this.#writeHeld(this.#descriptor ?? this.#openDraft());
    });
  }

  drain(): undefined {
    // Only a writer that asks this lets the event loop turn, without which a signal listener would block Ctrl-C.
    if (this.#draft) watchDraft(this.#draft);
  }

  close(): undefined {
    try {
      if (this.#append && this.#existing?.isFile()) this.#addToExisting();
      else this.#replace();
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

  #openDraft(): number {
    const draft = draftPath(this.#path);
    const existing = this.#existing;
    if (!existing) fs.mkdirSync(dirname(draft), { recursive: true });
    this.#descriptor = fs.openSync(draft, 'wx+', existing ? 0o600 : 0o666);
    this.#draft = draft;
    if (existing) keepOwnerAndMode(this.#descriptor, existing);
    return this.#descriptor;
  }

  #writeHeld(descriptor: number): void {
    for (const chunk of this.#held.splice(0)) fs.writeFileSync(descriptor, chunk);
    this.#heldSize = 0;
  }

  #closeDescriptor(): void {
    const descriptor = this.#descriptor;
    this.#descriptor = undefined;
    if (descriptor !== undefined) fs.closeSync(descriptor);
  }

  #replace(): void {
    this.#writeHeld(this.#descriptor ?? this.#openDraft());
    this.#closeDescriptor();
    if (!this.#draft) return;
    fs.renameSync(this.#draft, this.#path);
    forgetDraft(this.#draft);
    this.#draft = undefined;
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
