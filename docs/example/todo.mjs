// A small program to test: a to-do list that is kept in the home directory.
import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

const file = path.join(os.homedir(), 'todo.json');
const items = fs.existsSync(file) ? JSON.parse(fs.readFileSync(file, 'utf8')) : [];
const [command, argument] = process.argv.slice(2);
const item = items.find(({ id }) => id === argument);

if (command === 'add') {
  items.push({ id: randomUUID(), title: argument, done: false });
  console.log(items.at(-1).id);
} else if (command === 'list') {
  for (const { title, done } of items) console.log(`[${done ? 'x' : ' '}] ${title}`);
} else if (command === 'done' && item) {
  item.done = true;
} else if (command === 'remove' && item) {
  items.splice(items.indexOf(item), 1);
} else {
  console.error(`todo: unknown command or id: ${command} ${argument}`);
  process.exitCode = 1;
}
fs.writeFileSync(file, JSON.stringify(items));
