import { type Awaitable, after } from '@active-tags/core';
import type { Node } from '@active-tags/xml';
import { type Candidate, EMPTY, measuredBy, measureUnused, NO_MATCH, particlesOf, WHOLE } from './candidate.ts';
import type { Interim, Matcher, Order, Particle } from './rules.ts';

/** One occurrence of a step, under way. The steps of a definition or of an interim are a `program`. */
interface Round {
  readonly order: Order | 'program';
  readonly particles: readonly Particle[];
  readonly outer: Round | undefined;
  /** The particle that matched last, or -1, and how often it did. */
  index: number;
  count: number;
  /** In a `select`, how often each particle matched. */
  readonly counts: number[] | undefined;
}

// What `pick` gives in place of an index.
const FINISHED = -1;
const UNFINISHED = -2;

function startRound(order: Round['order'], particles: readonly Particle[], outer: Round | undefined): Round {
  const counts = order === 'select' ? particles.map(() => 0) : undefined;
  return { order, particles, outer, index: -1, count: 0, counts };
}

/** The index of the particle that takes the candidate next. */
function pick(round: Round, candidate: Candidate): number {
  const { order, particles, index: current } = round;
  if (order === 'select' || (order === 'choice' && current === -1)) return pickLongest(round, candidate);
  const end = order === 'choice' ? current + 1 : particles.length;
  for (let index = Math.max(current, 0); index < end; index++) {
    const length = measureUnused(particles[index] as Particle, candidate, index === current ? round.count : 0);
    if (length !== EMPTY) return length === NO_MATCH ? UNFINISHED : index;
  }
  return FINISHED;
}

function pickLongest({ particles, counts }: Round, candidate: Candidate): number {
  let picked = FINISHED;
  let longest = EMPTY;
  for (let index = 0; index < particles.length && longest !== WHOLE; index++) {
    const length = measureUnused(particles[index] as Particle, candidate, counts?.[index]);
    if (length > longest) {
      picked = index;
      longest = length;
    } else if (length === NO_MATCH && picked === FINISHED) picked = UNFINISHED;
  }
  return picked;
}

function setCount(round: Round, count: number): void {
  round.count = count;
  if (round.counts) round.counts[round.index] = count;
}

/** A position in a content model. It moves only when a candidate matches: greedily, and never back. */
export class Cursor {
  #top: Round;
  /** The program that is running, if any. More steps may join it, so matching does not go past its end. */
  #running: Round | undefined;

  /** Without `steps`, a program is about to `append` them. */
  constructor(steps?: readonly Particle[]) {
    this.#top = startRound('program', steps ?? [], undefined);
    this.#running = steps ? undefined : this.#top;
  }

  get isGrowing(): boolean {
    return this.#running !== undefined;
  }

  /** The particle that matched last in the innermost step, and how often it did. */
  get last(): { readonly particle: Particle | undefined; readonly count: number } {
    return { particle: this.#top.particles[this.#top.index], count: this.#top.count };
  }

  /** The steps of the definition and of the interims under way. */
  get steps(): Particle[] {
    const programs: (readonly Particle[])[] = [];
    for (let round: Round | undefined = this.#top; round; round = round.outer) {
      if (round.order === 'program') programs.push(round.particles);
    }
    return programs.flat();
  }

  append(step: Particle): void {
    ((this.#running as Round).particles as Particle[]).push(step);
  }

  /** Says that the definition has no more steps. */
  close(): void {
    this.#running = undefined;
  }

  /** Moves to the matcher that takes the candidate, if one may come next. */
  advance(candidate: Candidate): Matcher | undefined {
    for (let round: Round | undefined = this.#top; round; round = round.outer) {
      const index = pick(round, candidate);
      if (index >= 0) return this.#enter(round, index, candidate);
      if (index === UNFINISHED || round === this.#running) break;
    }
    return undefined;
  }

  /** Whether the steps so far need nothing more, given a candidate that they do not take. */
  mayEnd(candidate: Candidate): boolean {
    for (let round: Round | undefined = this.#top; round; round = round.outer) {
      if (pick(round, candidate) === UNFINISHED) return false;
      if (round === this.#running) break;
    }
    return true;
  }

  /** The matchers that may come in place of a candidate that none of them takes. */
  expected(candidate: Candidate): Matcher[] {
    const matchers = new Set<Matcher>();
    this.mayEnd(
      measuredBy(candidate, (matcher) => {
        matchers.add(matcher);
        return Math.min(candidate.measure(matcher), EMPTY);
      }),
    );
    return [...matchers];
  }

  /** Puts the steps of the last matcher's interim before whatever was to follow. */
  interrupt({ replace, program }: Interim, candidate?: Node): Awaitable<unknown> {
    if (replace) this.#abandonStep();
    this.#dropSpentRounds();
    this.#top = startRound('program', typeof program === 'function' ? [] : program, this.#top);
    if (typeof program !== 'function') return undefined;
    const interrupted = this.#running;
    this.#running = this.#top;
    return after(program(candidate), () => {
      this.#running = interrupted;
    });
  }

  #enter(from: Round, first: number, candidate: Candidate): Matcher {
    for (let round = from, index = first; ; index = pick(round, candidate)) {
      const count = round.counts?.[index] ?? (index === round.index ? round.count : 0);
      round.index = index;
      setCount(round, count + 1);
      const particle = round.particles[index] as Particle;
      if (particle.kind !== 'group') {
        this.#top = round;
        return particle;
      }
      round = startRound(particle.order, particlesOf(particle, candidate), round);
    }
  }

  #abandonStep(): void {
    // A matcher that stands directly in a program is a step of its own.
    if (this.#top.order !== 'program') this.#top = this.#top.outer as Round;
    setCount(this.#top, Number.POSITIVE_INFINITY);
  }

  /** Keeps the stack short when an interim uses its own block again, once for each child. */
  #dropSpentRounds(): void {
    for (let round = this.#top; round.outer && round !== this.#running && !round.counts; round = round.outer) {
      const { order, particles, index, count } = round;
      if (count < (particles[index] as Particle).max || (order !== 'choice' && index < particles.length - 1)) return;
      this.#top = round.outer;
    }
  }
}
