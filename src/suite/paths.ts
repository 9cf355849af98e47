import path from 'node:path';
import { errorMessage } from '../util/errors';
import type { PathLike } from './params';
import { UsageError } from './validate';

export function toPath(given: PathLike): string {
  if (typeof given === 'string' && !given.startsWith('file:')) return given;
  const { fileURLToPath } = require('node:url') as typeof import('node:url');
  try {
    return fileURLToPath(String(given));
  } catch (error) {
    throw new UsageError(`${given} is not a usable path: ${errorMessage(error)}`);
  }
}

export const toAbsolutePath = (given: PathLike): string => path.resolve(toPath(given));

/** Globs are written with slashes on every platform. */
export function withSlashes(file: string, separator: string = path.sep): string {
  return file.replaceAll(separator, '/');
}

export function asList<T>(oneOrMany: T | readonly T[]): readonly T[] {
  return Array.isArray(oneOrMany) ? oneOrMany : [oneOrMany as T];
}
