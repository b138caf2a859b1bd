import { type Module, type ModuleProvider, type Scheme, STANDARD_NAMESPACES } from '@active-tags/core';
import type { SysOptions } from '@active-tags/sys';
import { findOwnPackage } from './modules/manifests.ts';

const { xcl, sys } = STANDARD_NAMESPACES as Record<'xcl' | 'sys', string>;

function provider(id: string, load: () => Promise<{ default: Module }>, isSecondary = false): ModuleProvider {
  return { id, isSecondary, load: async () => (await load()).default };
}

/** For a first-party package that stays outside the bundle, since it has dependencies of its own. */
export async function importUnbundled<Exports = { default: Module }>(specifier: string): Promise<Exports> {
  return (await import('./modules/one-core.ts')).importOutside(specifier);
}

/** A package that is installed when wanted. Without it, whatever needs it says what to install. */
function optional(id: string): ModuleProvider {
  return { id, load: async () => (findOwnPackage(id) ? (await importUnbundled(id)).default : []) };
}

/** The first-party modules, by the namespace or scheme that needs them. */
export function firstPartyModules(sysOptions: SysOptions): (readonly [key: string, ModuleProvider])[] {
  return [
    [xcl, provider('@active-tags/xcl', () => import('@active-tags/xcl'))],
    [xcl, provider('@active-tags/xml-filters', () => import('@active-tags/xml-filters'), true)],
    [xcl, provider('@active-tags/formats', () => import('@active-tags/formats'), true)],
    ['zip:', provider('@active-tags/formats/zip', () => import('@active-tags/formats/zip'))],
    [sys, { id: '@active-tags/sys', load: async () => (await import('@active-tags/sys')).createSys(sysOptions) }],
    [STANDARD_NAMESPACES.exp as string, provider('@active-tags/exp', () => import('@active-tags/exp'))],
    [STANDARD_NAMESPACES.xunit as string, provider('@active-tags/xunit', () => import('@active-tags/xunit'))],
    [STANDARD_NAMESPACES.web as string, provider('@active-tags/web', () => importUnbundled('@active-tags/web'))],
    [STANDARD_NAMESPACES.rdbms as string, optional('@active-tags/rdbms')],
    [STANDARD_NAMESPACES.asl as string, provider('@active-tags/asl-schema', () => import('@active-tags/asl-schema'))],
    ['http://www.w3.org/2001/XMLSchema', optional('@active-tags/xsd')],
  ];
}

/**
 * Stands in until the module of `zip:` is loaded. A location may first show in data, and in a function or a
 * stylesheet, which cannot wait for an import; yet loading the module at every start would cost every run.
 */
export function zipOnDemand(): Scheme {
  const load = (): Scheme =>
    process.getBuiltinModule('node:module').createRequire(import.meta.url)('./entries/zip.cjs').module.schemes.zip;
  return new Proxy({} as Scheme, { get: (_, member) => load()[member as keyof Scheme] });
}
