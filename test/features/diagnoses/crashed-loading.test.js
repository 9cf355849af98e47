const path = require('node:path');
const { warning } = require('./examples');

warning('crashed-loading', {
  says: /loads failed only because its own code did not load \((?:Cannot find|React is)/,
  params: { programs: { loads: path.join(__dirname, 'loads.cjs') } },
  flagsInRun: ['! loads require\n', '? exec loads import\n', '! loads jsx\n'],
  spares: [
    '! loads throw\n',
    '! loads caught\n',
    '! loads plugin absent-plugin\n',
    '! loads plugin $WORK/p.js\n-- p.js --\nrequire("absent")\n',
  ],
});
