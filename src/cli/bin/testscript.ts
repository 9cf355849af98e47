#!/usr/bin/env node
import { main } from '../main';

// An explicit exit, since a project's command may have left a timer or a socket behind.
void main(process.argv.slice(2)).then((status) => process.exit(status));
