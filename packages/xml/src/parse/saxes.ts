import { SaxesParser } from 'saxes';

/** The numbers of the states of saxes 6.0.0 that we enter or test. */
export const State = {
  dtd: 4,
  dtdInstruction: 11,
  text: 13,
  entity: 14,
  openWaka: 15,
  comment: 17,
  cdata: 20,
  instruction: 23,
  instructionBody: 25,
  instructionEnding: 26,
  declaration: 27,
  openTag: 34,
  attributeValueQuoted: 40,
  closeTag: 43,
} as const;

/** What `getCode` gives for a line end that is not a line feed. */
export const OTHER_LINE_END = -2;

/** The members that saxes 6.0.0 keeps private and our subclass uses. This is why its version is pinned. */
export declare class SaxesInternals {
  constructor(options: { defaultXMLVersion: '1.0'; forceXMLVersion: true });
  chunk: string;
  /** The offset of `chunk` in the input. */
  chunkPosition: number;
  /** The index in `chunk` of the next character, and of the last one read. */
  i: number;
  prevI: number;
  line: number;
  positionAtNewLine: number;
  state: number;
  readonly stateTable: readonly (() => void)[];
  entityReturnState: number | undefined;
  /** How much of `]]>` the text ends with. */
  forbiddenState: number;
  /** The parts of the current token read so far. */
  text: string;
  name: string;
  entity: string;
  piTarget: string;
  tag: { readonly name: string } | null;
  xmlDeclPossible: boolean;
  xmlDeclExpects: string[];
  reportedTextBeforeRoot: boolean;
  sawRoot: boolean;

  getCode10(): number;
  getCodeNorm(): number;
  skipSpaces(): number;
  handleTextInRoot(): void;
  sText(): void;
  sEntity(): void;
  sPIRest(): void;
  sPIEnding(): void;
  sDTDPIEnding(): void;
  pushAttribPlain(name: string, value: string): void;
  openTag(): void;
  openSelfClosingTag(): void;
  closeTag(): void;
  parseEntity(entity: string): string;
  fail(message: string): void;
}

export const Saxes = SaxesParser as unknown as typeof SaxesInternals;
