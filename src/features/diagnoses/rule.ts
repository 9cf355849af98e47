// A diagnosis says why something failed, or why it cannot have been meant. Each is a rule, whose
// examples are in test/features/diagnoses. The list that holds a rule decides what becomes of its message:
// a warning, a hint or a refusal.

import type { Finding } from '../../core/scenario';

/** Looks at one thing, such as a line. Its message names the cause and the fix. */
export interface Rule<Subject> {
  readonly name: string;
  check(subject: Subject): string | undefined;
}

/** Looks at a whole file, and so names the lines itself. */
export interface FileRule<Subject> {
  readonly name: string;
  check(subject: Subject): Finding[];
}

export function allMessages<Subject>(rules: readonly Rule<Subject>[], subject: Subject): string[] {
  const messages: string[] = [];
  for (const rule of rules) {
    const message = rule.check(subject);
    if (message !== undefined) messages.push(message);
  }
  return messages;
}

/** For rules of which an earlier one is the better explanation. At most one message. */
export function firstMessage<Subject>(rules: readonly Rule<Subject>[], subject: Subject): string[] {
  for (const rule of rules) {
    const message = rule.check(subject);
    if (message !== undefined) return [message];
  }
  return [];
}

export function allFindings<Subject>(
  rules: readonly FileRule<Subject>[],
  subject: Subject,
): Finding[] {
  return rules.flatMap((rule) => rule.check(subject)).sort((a, b) => a.line - b.line);
}
