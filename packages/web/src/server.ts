export { type Application, loadApplication } from './application.ts';
export type { ServeOptions } from './host/listen.ts';
export type { RequestHandler } from './host/node-handler.ts';
export type { Server } from './host/running-server.ts';
export { serve } from './host/serve.ts';
export type { SessionStore } from './session/store.ts';
export type { ApplicationOptions } from './settings.ts';
