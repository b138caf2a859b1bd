export type Occurrence = '' | '?' | '*' | '+';

export type Particle =
  | { readonly name: string; readonly occurs: Occurrence }
  | { readonly separator: ',' | '|'; readonly items: readonly Particle[]; readonly occurs: Occurrence };

/** A state of Thompson's automaton: it takes the element `name` to reach `next`, or with no name reaches it freely. */
interface Step {
  readonly id: number;
  readonly name: string | undefined;
  readonly next: Step[];
  /** The number of the last search that reached it. */
  seenIn: number;
}

/** Where a content model stands after some children: a set of steps, made when a document first reaches it. */
export interface ModelState {
  readonly steps: readonly Step[];
  readonly mayEnd: boolean;
  /** The transitions taken so far. */
  readonly known: Map<string, ModelState>;
}

/** The end is the first step made. */
const END_STEP = 0;

/** A model that is not deterministic can have very many states. Beyond this size, new ones are not kept. */
const MOST_KEPT = 200_000;

/** What an element may hold, as an automaton that is built as it is used. XML 1.0 §3.2. */
export class ContentModel {
  readonly kind: 'empty' | 'any' | 'mixed' | 'elements';
  readonly #particle: Particle | undefined;
  readonly #states = new Map<string, ModelState>();
  readonly #names = new Set<string>();
  #start: ModelState | undefined = undefined;
  #stepCount = 0;
  #searches = 0;
  #kept = 0;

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
    const steps = this.#reach(state.steps).filter((step) => step.name === name);
    if (steps.length === 0) return undefined;
    next = this.#stateOf(steps.flatMap((step) => step.next));
    this.#kept += steps.length;
    if (this.#kept <= MOST_KEPT) state.known.set(name, next);
    return next;
  }

  /** The elements that may come next. */
  expected(state: ModelState): string[] {
    return [...new Set(this.#reach(state.steps).flatMap((step) => step.name ?? []))];
  }

  /** Whether the element is allowed anywhere in it. Ask for `start` first. */
  mentions(name: string): boolean {
    return this.#names.has(name);
  }

  #step(name: string | undefined, next: Step[]): Step {
    return { id: this.#stepCount++, name, next, seenIn: 0 };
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
    let state = this.#states.get(key);
    if (state === undefined) {
      state = { steps, mayEnd: this.#reach(steps).some((step) => step.id === END_STEP), known: new Map() };
      if (this.#kept <= MOST_KEPT) this.#states.set(key, state);
    }
    return state;
  }

  /** These steps and all that they reach freely, in the order of the model. */
  #reach(steps: readonly Step[]): Step[] {
    const search = ++this.#searches;
    const reached: Step[] = [];
    const waiting = steps.toReversed();
    for (let step = waiting.pop(); step; step = waiting.pop()) {
      if (step.seenIn === search) continue;
      step.seenIn = search;
      reached.push(step);
      if (step.name !== undefined) continue;
      for (let index = step.next.length - 1; index >= 0; index--) waiting.push(step.next[index] as Step);
    }
    return reached;
  }
}
