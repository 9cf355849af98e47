#!/usr/bin/env node
import path from 'node:path';
import { requireWithCache } from '../code-cache';

const { main } = requireWithCache(path.join(__dirname, 'main.js')) as typeof import('../main');

// Cached code cannot use import() itself. The exit is explicit, since a project's command may
// have left a timer or a socket behind.
void main(process.argv.slice(2), (url) => import(url)).then((status) => process.exit(status));
