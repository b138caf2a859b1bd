import { pathToFileURL } from 'node:url';
import { ActiveTagsError, type Awaitable, bracket, type Sheet, toError } from '@active-tags/core';
import { type Service, serviceSlot } from './language/service.ts';
import { type ApplicationOptions, printWarning } from './settings.ts';
import type { WebRoot } from './site/web-root.ts';
import { createWebScheme } from './site/web-scheme.ts';

/** One version of the sheet, compiled, with its shared scope and the requests that it is answering. */
export class Deployment {
  readonly sheet: Sheet;
  readonly service: Service;
  #requests = 0;
  #onIdle: (() => void) | undefined;

  private constructor(sheet: Sheet) {
    const service = sheet.root.get(serviceSlot);
    if (!service) {
      const message = `The root of a sheet that is served must be web:service, not ${sheet.root.name.qualified}.`;
      throw new ActiveTagsError('web:cannot-start', message, { place: sheet.root.place });
    }
    this.sheet = sheet;
    this.service = service;
  }

  /** Compiles the sheet and runs `web:init`. */
  static async start(root: WebRoot, options: ApplicationOptions): Promise<Deployment> {
    let { onRead } = options;
    const deployment = new Deployment(await compileSheet(root, options, (uri) => onRead?.(uri)));
    const { sheet, service } = deployment;
    for (const warning of sheet.warnings) (options.onWarning ?? printWarning)(warning);
    try {
      const { status } = await sheet.start(service.init);
      if (status !== 0) throw new ActiveTagsError('web:cannot-start', `web:init exited with status ${status}.`);
    } catch (error) {
      await sheet.close();
      throw error;
    }
    onRead = undefined;
    return deployment;
  }

  /** Keeps the deployment from stopping while `request` runs. */
  during<T>(request: () => Awaitable<T>): Awaitable<T> {
    this.#requests++;
    return bracket(request, () => --this.#requests === 0 && this.#onIdle?.());
  }

  /** Waits for its requests, then runs `web:finalize` and releases what the shared scope holds. */
  async stop(): Promise<void> {
    if (this.#requests > 0) {
      await new Promise<void>((resolve) => {
        this.#onIdle = resolve;
      });
    }
    await bracket(
      () => this.sheet.start(this.service.finalize),
      () => this.sheet.close(),
    );
  }
}

export function compileSheet(
  root: WebRoot,
  { engine }: ApplicationOptions,
  onRead?: (uri: string) => void,
): Promise<Sheet> {
  const resolver = engine.resolver.with({ schemes: { web: createWebScheme(root) }, onRead });
  return engine.compile(pathToFileURL(root.sheet), { resolver }).catch((thrown) => {
    const error = toError(thrown);
    if (error.code === 'core:does-not-compile') throw error;
    // Nor does a sheet that cannot even be read.
    throw new ActiveTagsError('core:does-not-compile', error.message, { errors: [error] });
  });
}
