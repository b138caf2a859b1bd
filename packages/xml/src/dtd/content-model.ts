export type Occurrence = '' | '?' | '*' | '+';

export type Particle =
  | { readonly name: string; readonly occurs: Occurrence }
  | { readonly separator: ',' | '|'; readonly items: readonly Particle[]; readonly occurs: Occurrence };

/** A state of Thompson's automaton: it takes the element `name` to reach `next`, or with no name reaches it freely. */
interface Step {
  readonly id: number;
  readonly name: string | undefined;
  readonly next: Step[];
}

/** Where a content model stands after some children: a set of steps, made when a document first reaches it. */
export interface ModelState {
  /** For each element that may come next, the steps that follow it. */
  readonly follows: ReadonlyMap<string, readonly Step[]>;
  readonly mayEnd: boolean;
  /** The transitions taken so far. */
  readonly known: Map<string, ModelState>;
}

/** The end is the first step made. */
const END_STEP = 0;

/** A model that is not deterministic can have very many states. Beyond this size they are no longer kept. */
const MOST_STEPS_KEPT = 200_000;

/** What an element may hold, as an automaton that is built as it is used. XML 1.0 §3.2. */
export class ContentModel {
  readonly kind: 'empty' | 'any' | 'mixed' | 'elements';
  readonly #particle: Particle | undefined;
  readonly #states = new Map<string, ModelState>();
  readonly #names = new Set<string>();
  #start: ModelState | undefined = undefined;
  #stepCount = 0;
  #stepsKept = 0;

  constructor(kind: ContentModel['kind'], particle?: Particle) {
    this.kind = kind;
    this.#particle = particle;
  }

  get start(): ModelState {
    if (this.#start === undefined) {
      const end = this.#step(undefined, []);
      this.#start = this.#stateOf([this.#particle ? this.#compile(this.#particle, end) : end]);
    }
    return this.#start;
  }

  /** `undefined` when the element is not allowed there. */
  after(state: ModelState, name: string): ModelState | undefined {
    let next = state.known.get(name);
    if (next !== undefined) return next;
    const steps = state.follows.get(name);
    if (steps === undefined) return undefined;
    next = this.#stateOf(steps);
    if (this.#stepsKept <= MOST_STEPS_KEPT) state.known.set(name, next);
    return next;
  }

  /** Whether the element is allowed anywhere in it. Ask for `start` first. */
  mentions(name: string): boolean {
    return this.#names.has(name);
  }

  #step(name: string | undefined, next: Step[]): Step {
    return { id: this.#stepCount++, name, next };
  }

  /** Gives the first step of a particle that leads on to `then`. */
  #compile(particle: Particle, then: Step): Step {
    const { occurs } = particle;
    const exit = occurs === '*' || occurs === '+' ? this.#step(undefined, [then]) : then;
    let entry = exit;
    if ('name' in particle) {
      this.#names.add(particle.name);
      entry = this.#step(particle.name, [exit]);
    } else if (particle.separator === '|') {
      entry = this.#step(
        undefined,
        particle.items.map((item) => this.#compile(item, exit)),
      );
    } else {
      for (const item of particle.items.toReversed()) entry = this.#compile(item, entry);
    }
    if (exit !== then) exit.next.unshift(entry);
    return occurs === '*' ? exit : occurs === '?' ? this.#step(undefined, [entry, then]) : entry;
  }

  #stateOf(steps: readonly Step[]): ModelState {
    const key = steps.map((step) => step.id).join();
    const kept = this.#states.get(key);
    if (kept) return kept;

    const follows = new Map<string, Step[]>();
    const seen = new Set<Step>();
    let mayEnd = false;
    const waiting = steps.toReversed();
    for (let step = waiting.pop(); step; step = waiting.pop()) {
      if (seen.has(step)) continue;
      seen.add(step);
      mayEnd ||= step.id === END_STEP;
      if (step.name === undefined) for (const next of step.next.toReversed()) waiting.push(next);
      else if (follows.has(step.name)) follows.get(step.name)?.push(...step.next);
      else follows.set(step.name, [...step.next]);
    }
    const state = { follows, mayEnd, known: new Map() };
    this.#stepsKept += seen.size;
    if (this.#stepsKept <= MOST_STEPS_KEPT) this.#states.set(key, state);
    return state;
  }
}
