import { createEngine, type Engine, InputStream, type Limits, Output, type RunOptions } from '@active-tags/core';
import io from '@active-tags/io';
import { didYouMean } from '@active-tags/xml';
import { usageError } from './arguments.ts';
import type { Invocation } from './command.ts';
import { Meter } from './meter.ts';
import { ModuleFinder } from './modules/finder.ts';
import { findProject } from './modules/manifests.ts';
import { firstPartyModules, zipOnDemand } from './packages.ts';
import { fs, path, url } from './system.ts';
import type { Terminal } from './terminal.ts';

const SYSTEM_CATALOG = '/etc/xml/catalog';
const LIMITS: readonly string[] = [
  'maxDepth',
  'maxEntityExpansion',
  'maxEntityRatio',
  'maxCallDepth',
] satisfies (keyof Limits)[];

/** What a command works with: an engine set up from the command line, and the terminal. */
export class Shell {
  readonly terminal: Terminal;
  readonly engine: Engine;
  /** To be given to each run, so that a closed pipe ends it. */
  readonly runOptions: RunOptions;
  readonly modules: ModuleFinder;
  readonly limits: Limits;
  /** The values of -D. */
  readonly defined: Readonly<Record<string, string>>;
  readonly #invocation: Invocation;
  readonly #stdin: AsyncIterable<Uint8Array>;
  readonly #byProject = new Map<string | undefined, Shell>();

  /** A shell that has the modules of `--module`, and finds those of the project around `directory`. */
  static async open(invocation: Invocation, terminal: Terminal, directory = '.'): Promise<Shell> {
    const shell = new Shell(invocation, terminal);
    shell.modules.searchFrom(directory);
    await shell.modules.loadGiven(shell.engine);
    return shell;
  }

  constructor(invocation: Invocation, terminal: Terminal) {
    const meter = new Meter(terminal.progress);
    // A getter, since merely naming process.stdin sets up a stream.
    this.#stdin = { [Symbol.asyncIterator]: () => meter.chunks({ chunks: process.stdin })[Symbol.asyncIterator]() };
    this.defined = invocation.pairs('define');
    this.modules = new ModuleFinder({
      firstParty: firstPartyModules({ env: this.defined, args: invocation.rest, stdin: this.#stdin }),
      given: invocation.all('module'),
      warn: (warning) => terminal.report(warning, true),
    });
    this.#invocation = invocation;
    const schemes = Object.entries(io.schemes ?? {}).map(([name, scheme]) => [name, meter.scheme(scheme)]);
    this.terminal = terminal;
    this.runOptions = { signal: terminal.signal };
    this.limits = readLimits(invocation.pairs('limit'));
    this.engine = createEngine({
      limits: this.limits,
      modules: [{ ...io, schemes: Object.fromEntries(schemes) }],
      findModules: (key) => this.modules.find(key),
      catalogs: findCatalogs(invocation.all('catalog')),
      stdout: terminal.stdout,
      stderr: terminal.stderr,
      onWarning: (warning) => terminal.report(warning, true),
    });
    this.engine.resolver.register('zip', zipOnDemand());
  }

  /** For a command that takes many sheets: each project gets an engine, so that its modules meet no other's. */
  async forSheet(file: string): Promise<Shell> {
    const directory = path.dirname(file);
    const project = findProject(directory);
    const shell = this.#byProject.get(project) ?? (await Shell.open(this.#invocation, this.terminal, directory));
    this.#byProject.set(project, shell);
    return shell;
  }

  /** The URI of an operand, which resolves against the working directory. */
  async locate(operand: string): Promise<string> {
    const { resolver } = this.engine;
    // A file that exists is meant, even if its name has a colon.
    if (fs.existsSync(operand)) return url.pathToFileURL(operand).href;
    await resolver.loadScheme(operand);
    return resolver.locate(operand);
  }

  /** An operand as the value of a `source`: `-` is standard input. */
  async input(operand: string): Promise<string | InputStream> {
    if (operand !== '-') return this.locate(operand);
    return new InputStream('standard input', () => ({ chunks: this.#stdin }));
  }

  /** Where `-o` points, or else standard output. */
  output(operand: string | undefined): Output {
    if (operand === undefined || operand === '-') return this.terminal.stdout;
    const uri = url.pathToFileURL(operand).href;
    return new Output({ label: uri, uri, open: (options) => this.engine.resolver.write(uri, options) });
  }
}

function findCatalogs(given: readonly string[]): string[] {
  const missing = given.find((file) => !file.startsWith('file:') && !fs.existsSync(file));
  if (missing !== undefined) throw usageError(`The catalog ${missing} does not exist.`);
  const inherited = (process.env.XML_CATALOG_FILES ?? SYSTEM_CATALOG).split(/\s+/).filter(Boolean);
  return [...given, ...inherited].map((file) =>
    file.startsWith('file:') ? file : url.pathToFileURL(path.resolve(file)).href,
  );
}

function readLimits(given: Readonly<Record<string, string>>): Limits {
  const entries = Object.entries(given).map(([name, text]) => {
    if (!LIMITS.includes(name))
      throw usageError(`There is no limit "${name}".${didYouMean(name, LIMITS) || ` There are ${LIMITS.join(', ')}.`}`);
    if (!(Number(text) > 0)) throw usageError(`The limit ${name} needs a positive number, not "${text}".`);
    return [name, Number(text)];
  });
  return Object.fromEntries(entries);
}
