import { Slot, type Step, type Tag } from '@active-tags/core';

export interface Mapping {
  readonly tag: Tag;
  /** Matches a whole path. */
  readonly pattern: RegExp;
  /** Absent when all methods fit. */
  readonly methods: ReadonlySet<string> | undefined;
  readonly mimeType: string | undefined;
  /** Whether an attribute such as `xcl:if` may pass the request on to the next mapping. */
  readonly isGuarded: boolean;
  /** As far as its text tells. */
  changesSession: boolean;
}

/** A compiled `web:service`. */
export interface Service {
  readonly init: Step;
  readonly mappings: readonly Mapping[];
  readonly finalize: Step;
}

export const serviceSlot: Slot<Service> = new Slot();

/** What the service tag is to run. Mappings run inside it, so that its fallbacks recover them all. */
export const partSlot: Slot<Step> = new Slot();
