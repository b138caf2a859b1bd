import type { Site } from '../compile/site.ts';
import type { Frame } from './frame.ts';
import { type Code, RETURN, type Step } from './step.ts';

/** What runs in a frame of its own: a template, an attribute set, a function or a global variable. */
export class Procedure {
  readonly site: Site;
  readonly #compileBody: (site: Site) => Code;
  #entry: Step | undefined;
  #slotCount = 0;

  constructor(site: Site, compileBody: (site: Site) => Code) {
    this.site = site;
    this.#compileBody = compileBody;
    site.program.checks.push(() => this.compile());
  }

  /** Such as `xsl:template match="p" mode="toc"`. */
  get label(): string {
    const { element } = this.site;
    const attributes = ['name', 'match', 'mode'].flatMap((name) => {
      const value = element.attribute(name);
      return value === undefined ? [] : [` ${name}="${value.replace(/\s+/g, ' ')}"`];
    });
    return element.name.qualified + attributes.join('');
  }

  /** Prepares a frame to run this, and returns the first step. The body is compiled the first time. */
  start(frame: Frame): Step {
    frame.procedure = this;
    const entry = this.#entry ?? this.compile();
    if (this.#slotCount > 0) frame.slots = new Array(this.#slotCount);
    return entry;
  }

  compile(): Step {
    if (this.#entry) return this.#entry;
    const site = this.site.withOwnSlots();
    this.#entry = this.#compileBody(site)(RETURN);
    this.#slotCount = site.slots.count;
    return this.#entry;
  }
}
