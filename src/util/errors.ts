import { inspect } from 'node:util';

// Under Jest, errors from Node's core come from another realm, so instanceof cannot be used.
function property(thrown: unknown, name: string): string | undefined {
  try {
    const value = (thrown as Record<string, unknown>)[name];
    return typeof value === 'string' ? value : undefined;
  } catch {
    return undefined;
  }
}

export const errorCode = (thrown: unknown): string | undefined => property(thrown, 'code');
export const errorName = (thrown: unknown): string | undefined => property(thrown, 'name');
export const errorStack = (thrown: unknown): string | undefined => property(thrown, 'stack');

/** A message for anything that can be thrown. */
export function errorMessage(thrown: unknown): string {
  if (typeof thrown === 'string' && thrown !== '') return thrown;
  return (
    property(thrown, 'message') ||
    property(thrown, 'name') ||
    `threw ${inspect(thrown, { customInspect: false, showProxy: true })}`
  );
}
