// Scripts that start many programs and lose no status, for any runner or thread to run.
const fs = require('node:fs');

const SCRIPT = `stdin in
exec cat
cmp stdout in
! exec sh -c 'exit 3'
status 3
! exec sh -c 'kill -TERM $$'
! exec sleep 600 &job&
kill -INT job
wait job
! exec ./absent
exec sleep 600 &
-- in --
input
`;

const scripts = (count) =>
  Object.fromEntries(
    Array.from({ length: count }, (_, index) => [`testdata/${index}.txt`, SCRIPT]),
  );

/** The children, living or dead, that the calling thread has started and not collected. */
const children = () => fs.readFileSync('/proc/thread-self/children', 'utf8').trim();

const canListChildren = fs.existsSync('/proc/thread-self/children');

module.exports = { canListChildren, children, scripts };
