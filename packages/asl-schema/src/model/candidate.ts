import { type Awaitable, isPending } from '@active-tags/core';
import type { Group, Matcher, Particle } from './rules.ts';

// How much of a candidate something matches. Inside a datatype, a positive measure is a number of characters.
export const NO_MATCH = -1;
export const EMPTY = 0;
export const WHOLE: number = Number.POSITIVE_INFINITY;

/** Thrown by `need`, and caught by `settle`. */
class Waiting {
  readonly until: PromiseLike<unknown>;

  constructor(until: PromiseLike<unknown>) {
    this.until = until;
  }
}

/**
 * Matching is synchronous, yet it may need the result of a program that waits. It then starts again once that result
 * is known, so `work` must change nothing until it has all it needs.
 */
export function settle<T>(work: () => T): Awaitable<T> {
  try {
    return work();
  } catch (thrown) {
    if (thrown instanceof Waiting) return thrown.until.then(() => settle(work));
    throw thrown;
  }
}

/** What is offered to a model: a child, the rest of a text, or the end. */
export interface Candidate {
  measure(matcher: Matcher): number;
  /** The result of a program, which runs once for this candidate. Call it inside `settle`. */
  need<T>(key: object, compute: () => Awaitable<T>): T;
}

/** A candidate that nothing matches, such as the end of an element. The others extend it. */
export class Item implements Candidate {
  declare private results: Map<object, unknown> | undefined;

  measure(_matcher: Matcher): number {
    return NO_MATCH;
  }

  need<T>(key: object, compute: () => Awaitable<T>): T {
    this.results ??= new Map();
    const { results } = this;
    if (results.has(key)) return results.get(key) as T;
    const outcome = compute();
    if (isPending(outcome)) throw new Waiting(outcome.then((result) => void results.set(key, result)));
    results.set(key, outcome);
    return outcome;
  }
}

/** The same candidate, measured in another way. */
export function measuredBy(candidate: Candidate, measure: Candidate['measure']): Candidate {
  return { measure, need: (key, compute) => candidate.need(key, compute) };
}

export function particlesOf(group: Group, candidate: Candidate): readonly Particle[] {
  const { particles } = group;
  return typeof particles === 'function' ? candidate.need(group, particles) : particles;
}

/** How much the start of one occurrence of `particle` matches. */
export function measure(particle: Particle, candidate: Candidate): number {
  if (particle.kind !== 'group') return candidate.measure(particle);
  const { order } = particle;
  let best = order === 'choice' ? NO_MATCH : EMPTY;
  for (const inner of particlesOf(particle, candidate)) {
    const length = measureUnused(inner, candidate);
    if (length === WHOLE || (order === 'sequence' && length !== EMPTY)) return length;
    const isUnmet = order === 'select' && length <= EMPTY && best <= EMPTY;
    best = isUnmet ? Math.min(best, length) : Math.max(best, length);
  }
  return best;
}

/** As `measure`, given the bounds of a particle that has occurred `count` times. */
export function measureUnused(particle: Particle, candidate: Candidate, count = 0): number {
  if (count >= particle.max) return EMPTY;
  const length = measure(particle, candidate);
  return length === NO_MATCH && count >= particle.min ? EMPTY : length;
}

/** Whether any matcher in `particle` matches, wherever it stands. */
export function mentions(particle: Particle, candidate: Candidate): boolean {
  if (particle.kind !== 'group') return candidate.measure(particle) > EMPTY;
  return particlesOf(particle, candidate).some((inner) => mentions(inner, candidate));
}
