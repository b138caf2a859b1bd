const QUIET_MILLISECONDS = 1000;
const MILLISECONDS_PER_UPDATE = 100;
const CLEAR_LINE = '\r\x1b[K';

/** One line on a terminal, for work that lasts. It is driven by the work itself, since XSLT leaves timers no turn. */
export class Progress {
  readonly #write: (text: string) => void;
  readonly #start = Date.now();
  #nextUpdate = this.#start + QUIET_MILLISECONDS;
  #isShown = false;
  #isMidLine = false;
  #isEnded = false;
  #filesWritten = 0;
  #bytesRead = 0;
  #bytesWritten = 0;

  constructor(write: (text: string) => void) {
    this.#write = write;
  }

  read(bytes: number): void {
    this.#bytesRead += bytes;
    this.#update();
  }

  wrote(bytes: number, files = 0): void {
    this.#bytesWritten += bytes;
    this.#filesWritten += files;
    this.#update();
  }

  /** Clears the line for text that is about to reach the terminal. */
  makeRoom(text: string | Uint8Array | undefined): void {
    if (text === undefined || text.length === 0) return;
    this.#clear();
    this.#isMidLine = text.at(-1) !== '\n' && text.at(-1) !== 10;
  }

  /** For the end of the work, and for a command that runs until it is stopped. */
  end(): void {
    this.#clear();
    this.#isEnded = true;
  }

  #clear(): void {
    if (this.#isShown) this.#write(CLEAR_LINE);
    this.#isShown = false;
  }

  #update(): void {
    const now = Date.now();
    if (now < this.#nextUpdate || this.#isMidLine || this.#isEnded) return;
    this.#nextUpdate = now + MILLISECONDS_PER_UPDATE;
    this.#isShown = true;
    const megabytes = (bytes: number): string => `${(bytes / 1e6).toFixed(1)} MB`;
    const parts = [`${Math.floor((now - this.#start) / 1000)} s`, `${megabytes(this.#bytesRead)} read`];
    if (this.#bytesWritten > 0) parts.push(`${megabytes(this.#bytesWritten)} written`);
    if (this.#filesWritten > 1) parts.push(`${this.#filesWritten} files`);
    this.#write(CLEAR_LINE + parts.join(', '));
  }
}
