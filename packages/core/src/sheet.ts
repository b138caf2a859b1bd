import { ActiveTagsError, type TreeNode } from '@active-tags/xml';
import { compileInstruction } from './compile/literal.ts';
import { withSchemesOf } from './compile/registry.ts';
import { block } from './compile/steps.ts';
import type { Engine, EngineOptions, RunOptions, RunResult, Sheet } from './contract/engine.ts';
import type { Module } from './contract/module.ts';
import type { Tag } from './contract/tag.ts';
import { after, bracket, Exit, guard, Jump } from './flow/combinators.ts';
import type { Awaitable } from './flow/suspension.ts';
import { formatError } from './format-error.ts';
import { standardOutput } from './run/console.ts';
import { Context, type Run, type Step } from './run/context.ts';
import { Scope } from './run/scope.ts';

/** The engine's options, with the sheet's own modules in place of the engine's. */
type Defaults = EngineOptions & { readonly modules: readonly Module[] };

export function createSheet(
  root: Tag,
  warnings: readonly ActiveTagsError[],
  engine: Engine,
  defaults: Defaults,
): Sheet {
  const shared = new Scope();
  const isDocument = root.definition === undefined;
  const main = isDocument ? activeDocument(root) : root.step;

  function start<T>(body: (context: Context) => Awaitable<T>, options: RunOptions = {}): Awaitable<RunResult<T>> {
    const context = Context.start(createRun(engine, defaults, options), shared);
    const global = context.scope('global');
    for (const [name, value] of Object.entries(options.properties ?? {})) global.set(name, value);
    const result = (status: number, value?: T): RunResult<T> => ({
      status,
      value,
      property: (name) => global.get(name),
    });
    const exited = (thrown: unknown): RunResult<T> => {
      if (thrown instanceof Exit) return result(thrown.status);
      if (!(thrown instanceof Jump)) throw thrown;
      throw new ActiveTagsError(
        'core:misplaced-tag',
        'A tag such as xcl:break ran after the tag that it leaves had ended.',
      );
    };
    return bracket(
      () => guard(() => after(body(context), (value) => result(0, value)), exited),
      (failure) => global.close(failure !== undefined),
    );
  }

  return {
    root,
    isDocument,
    warnings,
    start,
    run: async (options) => start(main, options),
    close: async () => void (await shared.close()),
  };
}

function createRun(engine: Engine, defaults: Defaults, options: RunOptions): Run {
  const stderr = standardOutput('stderr', options.stderr ?? defaults.stderr);
  const print = (warning: ActiveTagsError): unknown =>
    stderr.write((sink) => sink.write(`${formatError(warning, { isWarning: true })}\n`));
  return {
    engine,
    resolver: options.resolver ? withSchemesOf(defaults.modules, options.resolver) : engine.resolver,
    limits: defaults.limits ?? {},
    signal: options.signal,
    keepLastGood: options.keepLastGood ?? false,
    stdout: standardOutput('stdout', options.stdout ?? defaults.stdout),
    stderr,
    warn: options.onWarning ?? defaults.onWarning ?? print,
  };
}

/** Builds the literal root, with the document type and the instructions around it. */
function activeDocument({ element, step, uri }: Tag): Step {
  const document = element.parent?.kind === 'document' ? element.parent : undefined;
  const stepsOf = (node: TreeNode): Step[] =>
    node === element ? [step] : node.kind === 'instruction' ? [compileInstruction(node)] : [];
  const content = block(document ? [...document.children()].flatMap(stepsOf) : [step]);
  const doctype = document?.doctype;
  // An internal subset only serves the sheet's own text.
  const keepsDoctype = doctype && (doctype.systemId !== undefined || doctype.internalSubset === undefined);
  return (context) =>
    context.build((building) => {
      if (keepsDoctype) building.writer?.handler.doctype({ ...doctype, internalSubset: undefined });
      return content(building);
    }, uri);
}
