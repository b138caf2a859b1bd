import {
  ActiveTagsError,
  type Awaitable,
  after,
  arg,
  type Context,
  defineTag,
  Exit,
  guard,
  Jump,
  Slot,
  type Step,
  type Tag,
  type TagDefinition,
} from '@active-tags/core';

/** The outcome of one `xunit:test-case`. */
export interface TestResult {
  readonly name: string;
  readonly label?: string | undefined;
  /** `failed` when an assertion does not hold, and `error` when anything else went wrong. */
  readonly status: 'passed' | 'failed' | 'error' | 'skipped';
  /** The failed assertions, then the error that ended the test, if any. */
  readonly errors: readonly ActiveTagsError[];
  /** Why it was skipped. */
  readonly reason?: string | undefined;
  readonly milliseconds: number;
}

/** Leaves a test case. */
class Stop extends Jump {}

/** A test case that is running, or the part of a test file outside its cases. */
export class Trial {
  readonly #started = performance.now();
  readonly #errors: ActiveTagsError[] = [];
  #hasError = false;
  #skipped: { readonly reason: string | undefined } | undefined;

  /** Runs `step`, and notes how it ends. A jump to a tag outside, such as a `break`, passes through. */
  run(step: Step, context: Context): Awaitable<unknown> {
    return guard(
      () => step(context.provide(trialSlot, this)),
      (thrown) => {
        if (thrown instanceof Stop) return;
        const error = thrown instanceof Exit ? exited(thrown) : thrown;
        if (!(error instanceof ActiveTagsError) || context.run.signal?.aborted) throw thrown;
        this.#errors.push(error);
        this.#hasError = true;
      },
    );
  }

  fail(failure: ActiveTagsError): void {
    this.#errors.push(failure);
  }

  skip(reason: string | undefined): void {
    this.#skipped = { reason };
  }

  result(name: string, label?: string): TestResult {
    const errors = this.#errors;
    const status = this.#hasError ? 'error' : errors.length > 0 ? 'failed' : this.#skipped ? 'skipped' : 'passed';
    const milliseconds = performance.now() - this.#started;
    return { name, label, status, errors, reason: this.#skipped?.reason, milliseconds };
  }
}

const trialSlot = new Slot<Trial>();
export const reporterSlot: Slot<(result: TestResult) => void> = new Slot();

function exited({ status }: Exit): ActiveTagsError {
  return new ActiveTagsError('xunit:exited', `The test exited, with the status ${status}, before its end.`);
}

/** In a test, a failure is noted and the test goes on, so no fallback can hide it. Elsewhere it is an error. */
export function reportFailure(message: string, context: Context, { place }: Tag): void {
  const failure = new ActiveTagsError('xunit:failed', message, { place });
  const trial = context.get(trialSlot);
  if (!trial) throw failure;
  trial.fail(failure);
}

/** Without a runner to tell, a test case that does not pass fails as any tag does. */
function raise({ errors }: TestResult): void {
  const [first, second] = errors;
  if (first && second) throw new ActiveTagsError(first.code, first.message, { place: first.place, errors });
  if (first) throw first;
}

export const testCase: TagDefinition = defineTag({
  summary: 'One test. It passes if its content runs without an error and all its assertions hold.',
  description: 'It may be the root of a file, or stand anywhere in a sheet, as in a loop over examples.',
  example:
    '<xunit:test-case name="sum">\n  <xunit:assert-number-equals result="{ 1 + 1 }" expected="2"/>\n</xunit:test-case>',
  attributes: {
    name: arg.string('The name that reports give it.'),
    label: arg.string('What it shows, in a sentence.').optional(),
  },
  content: 'Any tags, and assertions.',
  compile(tag) {
    const hasFallback = tag.children.some(({ definition }) => definition?.recovers);
    const isEntered = new Slot<boolean>();
    // Fallbacks are put around a tag, but must act before the trial notes an error: so the trial enters the tag anew.
    const content: Step = hasFallback ? (context) => tag.step(context.provide(isEntered, true)) : tag.content;
    return ({ name, label }, context) => {
      if (context.get(isEntered)) return tag.content(context.provide(isEntered, false));
      const trial = new Trial();
      const report = (): void => (context.get(reporterSlot) ?? raise)(trial.result(name, label));
      const left = (jump: unknown): never => {
        if (jump instanceof Jump) report();
        throw jump;
      };
      return after(
        guard(() => trial.run(content, context), left),
        report,
      );
    };
  },
});

export const fail: TagDefinition = defineTag({
  summary: 'Fails the test case, and ends it.',
  attributes: { message: arg.string('Why.').default('The test reached xunit:fail.') },
  run({ message }, context, tag) {
    reportFailure(message, context, tag);
    throw new Stop();
  },
});

export const skip: TagDefinition = defineTag({
  summary: 'Ends the test case as skipped. Outside a test case, it skips the rest of the file.',
  example: '<xunit:skip xcl:if="{ not($sys:env/DATABASE_URL) }" message="It needs a database."/>',
  attributes: { message: arg.string('Why.').optional() },
  run({ message }, context) {
    const trial = context.get(trialSlot);
    if (!trial) throw new Exit(0);
    trial.skip(message);
    throw new Stop();
  },
});
