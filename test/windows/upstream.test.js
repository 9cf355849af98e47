// Those of Go's scripts that cannot apply skip themselves, by their own conditions.
require('./setting').addGitTools();
require('../acceptance/upstream.test');
