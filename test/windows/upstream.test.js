// Those of Go's scripts that cannot apply skip themselves, by their own conditions.
require('./setting').addGitTools();
// cond.txt wants a go to tell its version.
process.env.PATH += `;${__dirname}\\tools`;
require('../acceptance/upstream.test');
