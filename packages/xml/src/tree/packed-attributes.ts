import type { Attribute } from '../model/events.ts';
import type { Name } from '../model/name.ts';

/**
 * One to three attributes in a single object, where a list takes up to five. Building a large tree costs mostly what
 * the collector spends on moving its objects, and reading it what the cache misses cost.
 */
export class PackedAttributes {
  declare readonly firstName: Name;
  declare readonly firstValue: string;
  declare readonly secondName: Name | undefined;
  declare readonly secondValue: string;
  declare readonly thirdName: Name | undefined;
  declare readonly thirdValue: string;

  constructor(attributes: readonly Attribute[]) {
    const first = attributes[0] as Attribute;
    const second = attributes.length > 1 ? attributes[1] : undefined;
    const third = attributes.length > 2 ? attributes[2] : undefined;
    this.firstName = first.name;
    this.firstValue = first.value;
    this.secondName = second?.name;
    this.secondValue = second?.value ?? '';
    this.thirdName = third?.name;
    this.thirdValue = third?.value ?? '';
  }

  get(local: string, uri: string): string | undefined {
    if (this.firstName.local === local && this.firstName.uri === uri) return this.firstValue;
    if (this.secondName?.local === local && this.secondName.uri === uri) return this.secondValue;
    return this.thirdName?.local === local && this.thirdName.uri === uri ? this.thirdValue : undefined;
  }

  /** A new list each time. */
  list(): readonly Attribute[] {
    const first = { name: this.firstName, value: this.firstValue };
    if (this.secondName === undefined) return [first];
    const second = { name: this.secondName, value: this.secondValue };
    return this.thirdName === undefined
      ? [first, second]
      : [first, second, { name: this.thirdName, value: this.thirdValue }];
  }
}

export function packIfFew(attributes: readonly Attribute[]): readonly Attribute[] | PackedAttributes {
  return attributes.length > 0 && attributes.length <= 3 ? new PackedAttributes(attributes) : attributes;
}
