export interface Server {
  readonly url: string;
  /** Settles when the server has stopped. */
  readonly closed: Promise<void>;
  /** As the application's. With workers, each process reloads its own sheet, and the primary has none. */
  reload(): Promise<void>;
  /** Stops listening, finishes the requests in flight, and runs `web:finalize`. */
  close(): Promise<void>;
}

/** A server whose `stop` runs once, however often it is closed. */
export function runningServer(url: string, reload: () => Promise<void>, stop: () => Promise<void>): Server {
  let startClosing = (): void => {};
  const closed = new Promise<void>((resolve) => {
    startClosing = resolve;
  }).then(stop);
  const close = (): Promise<void> => {
    startClosing();
    return closed;
  };
  return { url, closed, reload, close };
}
