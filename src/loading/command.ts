#!/usr/bin/env node
import { CodeCache } from './code-cache';
import { loadBundle } from './parts';

const cache = new CodeCache();
const { main } = loadBundle('command', cache.open) as typeof import('../cli/main');

// Cached code cannot use import() itself.
const loader = { importModule: (url: string) => import(url), afterTests: cache.fill };

// The exit is explicit, since a project's command may have left a timer or a socket behind.
void main(process.argv.slice(2), loader).then((status) => process.exit(status));
