import path from 'node:path';
import { REDACTED } from '../../engine/environment/secrets';
import type { Script } from '../../engine/script';
import { type ExpectedLine, type Revision, revisedLines } from '../../expect/line-edits';
import { type Captures, Matcher } from '../../expect/matcher';
import { visibleLines } from '../../expect/output-lines';
import { regexpFault } from '../../expect/regexp';
import { type Reviser, revise, rewrite } from '../../expect/revise';
import { PAGE_SYNTAX, type Syntax } from '../../expect/syntax';
import {
  ANY,
  type Part,
  parseTemplate,
  type Template,
  textPart,
  type Vocabulary,
} from '../../expect/template';
import type { StandIn } from '../../expect/write-line';
import { invalidByte, toBuffer } from '../../text/bytes';
import { isOneEditApart } from '../../text/spelling';
import type { Sandbox } from '../page/sandbox';

// A shorter value may well turn up in other output by chance.
const SHORTEST_REUSED_CAPTURE = 8;
const NAME_IN_BRACKETS = /\[([\w-]+)\]/g;

/** Compares a page's expected output with the real one, and holds what it has captured. */
export class Judge {
  readonly vocabulary: Vocabulary;
  readonly #matcher: Matcher;
  #captures: Captures = new Map();

  constructor(
    private readonly script: Script,
    { root, matter, file }: Sandbox,
    syntax: Syntax = { ...PAGE_SYNTAX, bareEllipsis: file.flavour.hasBareEllipsis },
  ) {
    const exe = process.platform === 'win32' ? '.exe' : '';
    this.vocabulary = {
      constants: new Map(Object.entries({ CWD: script.workDir, ROOT: root, EXE: exe })),
      patterns: matter.patterns,
      syntax,
    };
    this.#matcher = new Matcher(() => script.steps.limit.check());
  }

  forgetCaptures(): void {
    this.#captures = new Map();
  }

  /** Braces around any other name are the command's own, such as a Go template's. */
  withCaptures(command: string): string {
    if (!this.vocabulary.syntax.captures) return command;
    return command.replace(
      /\{\{([\w-]+)\}\}/g,
      (source, name) => this.#captures.get(name) ?? source,
    );
  }

  /** On a mismatch, logs a diff in which the lines that matched are equal. */
  check(stream: string, place: string, expected: readonly ExpectedLine[], output: Buffer): boolean {
    const old = expected.map(({ text }) => text);
    const lines = visibleLines(output);
    if (this.#accept(old, lines)) return true;
    const wanted = this.#parse(old);
    const revisions = revise(wanted, lines, this.#captures, this.#reviser(textPart(REDACTED)));
    const asText = (texts: readonly string[]): string => texts.map((text) => `${text}\n`).join('');
    this.script.transcript.diff(
      stream,
      asText(revisedLines(expected, revisions)),
      place,
      asText(old),
    );
    for (const { old: index, isKept } of revisions) {
      if (index !== undefined && !isKept) this.#explain(wanted[index] as Template);
    }
    return false;
  }

  /** What must change in the expected lines for them to match; nothing if they do. */
  update(expected: readonly ExpectedLine[], output: Buffer): Revision[] {
    const old = expected.map(({ text }) => text);
    const lines = visibleLines(output);
    if (this.#accept(old, lines)) return [];
    const wanted = this.#parse(old);
    const reviser = this.#reviser(ANY);
    const least = revise(wanted, lines, this.#captures, reviser);
    if (this.#accept(revisedLines(expected, least), lines)) return least;
    // A capture after a gap can take an earlier line than the one that it was paired with.
    return rewrite(wanted, lines, reviser);
  }

  #parse(expected: readonly string[]): Template[] {
    return expected.map((line) => parseTemplate(line, this.vocabulary));
  }

  #accept(expected: readonly string[], lines: readonly string[]): boolean {
    const captures = this.#matcher.all(this.#parse(expected), lines, this.#captures);
    this.#captures = captures ?? this.#captures;
    return captures !== undefined;
  }

  #reviser(forSecrets: Part): Reviser {
    const { vocabulary } = this;
    const secrets = this.script.secrets.masks.flatMap(([spelling]): StandIn[] => {
      const [visible, ...more] = visibleLines(toBuffer(spelling));
      return [[visible && more.length === 0 ? visible : spelling, forSecrets]];
    });
    const paths = Array.from(vocabulary.constants)
      .filter(([, text]) => path.isAbsolute(text) && path.dirname(text) !== text)
      .map(([name, text]): StandIn => [text, { kind: 'constant', source: `[${name}]`, text }]);
    const captured = Array.from(this.#captures)
      .filter(([, value]) => value.length >= SHORTEST_REUSED_CAPTURE)
      .map(([name, value]): StandIn => [value, { kind: 'reference', source: `{{${name}}}`, name }]);
    return { matcher: this.#matcher, vocabulary, standIns: [...secrets, ...paths, ...captured] };
  }

  #explain({ source, parts, regexp }: Template): void {
    const { script } = this;
    if (invalidByte(source) !== undefined) {
      script.findings.hint('the expected output is not valid UTF-8; save the page as UTF-8');
    }
    if (source.includes('\u00a0'))
      script.findings.hint('the expected output has a no-break space (U+00A0)');
    const fault = regexp === undefined ? undefined : regexpFault(regexp);
    if (fault)
      script.findings.hint(`${source} was compared as text, since it is not RE2 syntax: ${fault}`);
    for (const part of parts) {
      if (part.kind === 'text') this.#explainText(part.text);
      if (part.kind !== 'reference' || this.#captures.has(part.name)) continue;
      script.findings.hint(
        `no earlier command captured ${part.source}; a capture is written {{${part.name}:*}}`,
      );
    }
  }

  #explainText(text: string): void {
    const { script, vocabulary } = this;
    if (text.includes('...'))
      script.findings.hint('within a line, "..." is text; the wildcard is "[..]"');
    const names = [...vocabulary.patterns.keys(), ...vocabulary.constants.keys()];
    for (const [, name = ''] of text.matchAll(NAME_IN_BRACKETS)) {
      const meant = names.find((known) => known !== name && isOneEditApart(known, name));
      if (meant) script.findings.hint(`no pattern is named ${name} (did you mean [${meant}]?)`);
    }
  }
}
