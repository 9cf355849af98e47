import fs from 'node:fs';
import path from 'node:path';
import { tryStat } from '../../util/files';
import { killBuildStep } from './build-steps';
import { askClient } from './client';
import type { Engine } from './engine';

const LINES_SHOWN = 20;

export function dockerfileIn(workDir: string): string {
  const file = path.join(workDir, 'Dockerfile');
  if (tryStat(file)?.isFile()) return file;
  throw new Error('the container is "build", but the script has no file named Dockerfile');
}

/** Builds with the script's files as the context, and returns the image's id. */
export async function buildImage(
  { client, isPodman }: Engine,
  dockerfile: string,
  controlDir: string,
  signal: AbortSignal,
): Promise<string> {
  const idFile = path.join(controlDir, 'image');
  const options = ['--force-rm', `--iidfile=${idFile}`, `--file=${dockerfile}`];
  const context = path.dirname(dockerfile);
  const persuade = isPodman && process.platform === 'linux' ? killBuildStep : undefined;
  const { ok, said } = await askClient(client, ['build', ...options, context], signal, persuade);
  if (ok) return fs.readFileSync(idFile, 'utf8').trim();
  const end = said.split('\n').slice(-LINES_SHOWN).join('\n');
  throw new Error(`${path.basename(client)} cannot build the script's Dockerfile:\n${end}`);
}
