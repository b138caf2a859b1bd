import { usageError } from './arguments.ts';
import { fs, path } from './system.ts';

/** The operands, with each folder replaced by the files below it that fit, in name order. Links to folders are left. */
export function listFiles(operands: readonly string[], pattern: RegExp, what: string): string[] {
  const below = (folder: string): string[] =>
    fs
      .readdirSync(folder, { withFileTypes: true })
      .filter(({ name }) => !name.startsWith('.') && name !== 'node_modules')
      .sort((a, b) => (a.name < b.name ? -1 : 1))
      .flatMap((entry) => {
        const file = path.join(folder, entry.name);
        return entry.isDirectory() ? below(file) : pattern.test(entry.name) ? [file] : [];
      });
  const files = operands.flatMap((operand) => {
    if (!fs.existsSync(operand) || !fs.statSync(operand).isDirectory()) return [operand];
    const found = below(operand);
    if (found.length === 0) throw usageError(`There is no ${what} in the folder "${operand}".`);
    return found;
  });
  return [...new Set(files)];
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}
