#!/usr/bin/env node
import path from 'node:path';
import { requireCached } from '../code-cache';

const bundle = requireCached(path.join(__dirname, 'main.js'));
const { main } = bundle.exports as typeof import('../main');

// Cached code cannot use import() itself.
const loader = { importModule: (url: string) => import(url), afterTests: bundle.saveCache };

// The exit is explicit, since a project's command may have left a timer or a socket behind.
void main(process.argv.slice(2), loader).then((status) => process.exit(status));
