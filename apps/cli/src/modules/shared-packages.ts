/** The packages whose classes pass between the engine and its modules. */
export const SHARED_PACKAGES: readonly string[] = ['@active-tags/core', '@active-tags/xml', '@active-tags/xpath'];

export function bundledCopyOf(specifier: string): string | undefined {
  if (!SHARED_PACKAGES.includes(specifier)) return undefined;
  return new URL(`${specifier.replace('@active-tags', 'entries')}.cjs`, import.meta.url).href;
}
